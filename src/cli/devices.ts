import { listAudioInputs } from '../audio/inputs.ts';
import { listMidiPorts } from '../control/midi/system.ts';
import { probeGraphics } from '../engine/probe.ts';
import { messageOf } from '../errors.ts';
import { listCameras } from '../media/input/cameras.ts';
import { hasFfmpeg } from '../system/ffmpeg.ts';
import { missingPart } from '../system/parts.ts';
import { newCommand, parseCommand } from './command.ts';
import { Terminal } from './terminal.ts';

const DESCRIPTION =
  'Lists the GL driver, monitors, cameras, audio inputs, MIDI ports and missing system parts.';

export async function runDevices(args: string[]): Promise<void> {
  if (!parseCommand(newCommand('glisten devices', DESCRIPTION), args)) return;

  const missing: string[] = hasFfmpeg() ? [] : [missingPart('ffmpeg')];
  // One kind of device that can't be listed must not hide the others.
  const orNone = (error: unknown): [] => {
    missing.push(messageOf(error));
    return [];
  };
  const [{ driver, monitors, problems }, cameras, audioInputs, midiPorts] = await Promise.all([
    probeGraphics(),
    listCameras().catch(orNone),
    listAudioInputs().catch(orNone),
    listMidiPorts().catch(orNone),
  ]);

  const sections: Record<string, string[]> = {
    'GL driver': driver ? [driver] : [],
    Monitors: monitors.map(
      ({ name, width, height, rate }) => `${name}: ${width}x${height}${rate ? ` at ${rate} Hz` : ''}`,
    ),
    'Cameras (--camera N)': cameras.map(({ number, name }) => `${number ?? 'by name only'}: ${name}`),
    'Audio inputs (--audio mic:NAME)': audioInputs,
    'MIDI ports (--midi-port NAME)': midiPorts,
    Missing: [...new Set([...problems, ...missing])],
  };
  const results = new Terminal(process.stdout);
  for (const [title, lines] of Object.entries(sections)) {
    results.info([title, ...(lines.length > 0 ? lines : ['none'])].join('\n  '));
  }
}
