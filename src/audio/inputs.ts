import { listCaptureDevices } from '../system/capture-devices.ts';
import { runFfmpeg } from '../system/ffmpeg.ts';

/** One of ffmpeg's ways to reach a microphone. PipeWire answers as `pulse`. */
export type InputSystem = 'pulse' | 'alsa' | 'avfoundation' | 'dshow';

export interface AudioInput {
  system: InputSystem;
  /** What ffmpeg calls it. */
  id: string;
  /** What `glisten devices` calls it. */
  name: string;
  description: string;
}

/** A line of `ffmpeg -sources`. A star marks the default, and newer versions add the kind of media. */
const SOURCE_LINE = /^[* ] (\S+) \[(.*)\]/;
/** ALSA lists its converters and outputs among the inputs. */
const NOT_AN_INPUT = /^(null|lavrate|samplerate|speex(rate)?|upmix|vdownmix|oss|dmix|surround\d+)(:|$)/;

/** The systems of this platform, best first. */
export function inputSystems(): InputSystem[] {
  if (process.platform === 'darwin') return ['avfoundation'];
  return process.platform === 'win32' ? ['dshow'] : ['pulse', 'alsa'];
}

export async function listInputsOf(system: InputSystem): Promise<AudioInput[]> {
  if (system === 'avfoundation' || system === 'dshow') {
    return (await listCaptureDevices(system))
      .filter(({ kind }) => kind === 'audio')
      .map(({ id, name }) => ({ system, id, name, description: name }));
  }
  const { output } = await runFfmpeg(['-sources', system]);
  return output
    .toString()
    .split('\n')
    .flatMap((line) => {
      const [, id, description = ''] = SOURCE_LINE.exec(line) ?? [];
      return id === undefined || NOT_AN_INPUT.test(id) ? [] : [{ system, id, name: id, description }];
    });
}

/** The names that can follow `mic:`. */
export async function listAudioInputs(): Promise<string[]> {
  const names: string[] = [];
  // One at a time, since many of ALSA's names are ways to the same card.
  for (const input of (await Promise.all(inputSystems().map(listInputsOf))).flat()) {
    if (input.system !== 'alsa' || (await opens(input))) names.push(input.name);
  }
  return names;
}

/** ALSA lists all that is configured, whether or not there is a card or a server behind it. */
async function opens({ system, id }: AudioInput): Promise<boolean> {
  const args = ['-f', system, '-i', id, '-t', '0.01', '-f', 'null', '-'];
  return (await runFfmpeg(args, { timeoutMs: 3000 })).ok;
}
