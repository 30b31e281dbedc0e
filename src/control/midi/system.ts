import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { UserError } from '../../errors.ts';
import { missingPart } from '../../system/parts.ts';

const PACKAGE = '@julusian/midi';
const PROBE_TIMEOUT_MS = 20_000;

/** What we use of the package's Input. It is optional, so its own types may be absent. */
export interface MidiPort {
  getPortCount(): number;
  getPortName(index: number): string;
  openPort(index: number): void;
  ignoreTypes(sysex: boolean, clock: boolean, activeSensing: boolean): void;
  on(event: 'message', listener: (delta: number, bytes: number[]) => void): void;
  destroy(): void;
}

export type MidiOutput = Omit<MidiPort, 'ignoreTypes' | 'on'> & { sendMessage(bytes: number[]): void };

export interface MidiSystem {
  Input: new () => MidiPort;
  Output: new () => MidiOutput;
}

/** Throws a UserError that says why, where MIDI can't be had. */
export async function loadMidiSystem(): Promise<MidiSystem> {
  const require = createRequire(import.meta.url);
  let path: string;
  try {
    path = require.resolve(PACKAGE);
  } catch {
    throw new UserError(`${PACKAGE} is not installed. Install Glisten again, with optional dependencies.`);
  }
  await probe(path);
  return require(path);
}

export function portNames(
  port: MidiPort | MidiOutput,
  platform: NodeJS.Platform = process.platform,
): string[] {
  const names = Array.from({ length: port.getPortCount() }, (_, index) => port.getPortName(index));
  // There RtMidi adds each port's index to its name, and that changes when another is unplugged.
  return platform === 'win32'
    ? names.map((name, index) => name.replace(new RegExp(` ${index}$`), ''))
    : names;
}

/** The names of the MIDI inputs. Throws a UserError where there is no MIDI system. */
export async function listMidiPorts(): Promise<string[]> {
  const { Input } = await loadMidiSystem();
  const port = new Input();
  try {
    return portNames(port);
  } finally {
    port.destroy();
  }
}

/** With no MIDI system the native code prints its own errors, so a child process tries it first. */
async function probe(path: string): Promise<void> {
  const script = 'new (require(process.argv[1]).Input)().destroy()';
  try {
    await promisify(execFile)(process.execPath, ['-e', script, path], {
      timeout: PROBE_TIMEOUT_MS,
      windowsHide: true,
    });
  } catch (error) {
    throw new UserError(`there is no MIDI system: ${diagnose(String(error))}`);
  }
}

function diagnose(output: string): string {
  if (output.includes('libasound.so.2: cannot open')) return missingPart('alsa');
  if (/ERR_DLOPEN_FAILED|Failed to find binding/.test(output)) {
    return `${PACKAGE} did not load (${/^Error: (?!Command failed)(.*)/m.exec(output)?.[1]?.trim()}).`;
  }
  if (process.platform !== 'linux') return "the system's MIDI service did not answer.";
  if (output.includes('Permission denied'))
    return 'the ALSA sequencer is closed to you. Join the audio group.';
  return "the ALSA sequencer (/dev/snd/seq) can't be opened. Load it with: sudo modprobe snd-seq";
}
