import { listAudioInputs } from '../audio/inputs.ts';
import { listMidiPorts } from '../control/midi/system.ts';
import { probeGraphics } from '../engine/probe.ts';
import { messageOf } from '../errors.ts';
import { v4lFault } from '../media/input/camera.ts';
import { type Camera, listCameras } from '../media/input/cameras.ts';
import { hasFfmpeg, outdatedFfmpeg } from '../system/ffmpeg.ts';
import { howToInstall, missingPart } from '../system/parts.ts';
import { findProgram } from '../system/programs.ts';
import { newCommand, parseCommand } from './command.ts';
import { Terminal } from './terminal.ts';

const DESCRIPTION =
  'Lists the GL driver, monitors, cameras, audio inputs, MIDI ports and missing system parts.';

const SOFTWARE_DRIVER =
  'Drawing falls to a software driver, which is many times slower than a GPU. If this machine has one, install its driver.';

async function ffmpegFaults(): Promise<string[]> {
  if (!hasFfmpeg()) return [missingPart('ffmpeg')];
  const outdated = await outdatedFfmpeg();
  const absent = Object.entries({ ffprobe: 'video files', ffplay: 'the speakers' })
    .filter(([program]) => !findProgram(program))
    .map(
      ([program, use]) => `This ffmpeg came without ${program}, which ${use} need. ${howToInstall('ffmpeg')}`,
    );
  return outdated ? [outdated, ...absent] : absent;
}

async function usableCameras(warnings: string[]): Promise<Camera[]> {
  const cameras = await listCameras();
  if (process.platform !== 'linux' || !hasFfmpeg()) return cameras;
  const usable: Camera[] = [];
  for (const camera of cameras) {
    const fault = await v4lFault(camera);
    if (fault) warnings.push(`The camera ${camera.name} can't be opened: ${fault}`);
    else usable.push(camera);
  }
  return usable;
}

export async function runDevices(args: string[]): Promise<void> {
  if (!parseCommand(newCommand('glisten devices', DESCRIPTION), args)) return;

  const missing = await ffmpegFaults();
  const warnings: string[] = [];
  // One kind of device that can't be listed must not hide the others.
  const orNone = (error: unknown): [] => {
    missing.push(messageOf(error));
    return [];
  };
  const [{ driver, monitors, problems }, cameras, audioInputs, midiPorts] = await Promise.all([
    probeGraphics(),
    usableCameras(warnings).catch(orNone),
    listAudioInputs().catch(orNone),
    listMidiPorts().catch(orNone),
  ]);

  if (driver?.software) warnings.unshift(SOFTWARE_DRIVER);
  const sections: Record<string, string[]> = {
    'GL driver': driver ? [driver.name] : [],
    Monitors: monitors.map(
      ({ name, width, height, rate }) => `${name}: ${width}x${height}${rate ? ` at ${rate} Hz` : ''}`,
    ),
    'Cameras (--camera N)': cameras.map(({ number, name }) => `${number ?? 'by name only'}: ${name}`),
    'Audio inputs (--audio mic:NAME)': audioInputs,
    'MIDI ports (--midi-port NAME)': midiPorts,
    Missing: [...new Set([...problems, ...missing])],
    Warnings: warnings,
  };
  const results = new Terminal(process.stdout);
  for (const [title, lines] of Object.entries(sections)) {
    results.info([title, ...(lines.length > 0 ? lines : ['none'])].join('\n  '));
  }
}
