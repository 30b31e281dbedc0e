import { logLines, runFfmpeg } from './ffmpeg.ts';

/** ffmpeg's capture input on macOS and on Windows. */
export type CaptureFormat = 'avfoundation' | 'dshow';

export interface CaptureDevice {
  kind: 'video' | 'audio';
  name: string;
  /** What names it in ffmpeg's input: avfoundation's index, or dshow's name without colons. */
  id: string;
}

const HEADING = /^(?:AVFoundation|DirectShow) (video|audio) devices/;
const AVFOUNDATION_DEVICE = /^\[(\d+)\] (.+)$/;
const DSHOW_DEVICE = /^"(.+)"(?: \(([a-z, ]+)\))?$/;
const DSHOW_ALTERNATIVE = /^Alternative name "(.+)"$/;
const KINDS = ['video', 'audio'] as const;

/** Asks ffmpeg for the cameras and microphones. Throws a UserError if it is not installed. */
export async function listCaptureDevices(format: CaptureFormat): Promise<CaptureDevice[]> {
  const input = format === 'dshow' ? 'dummy' : '';
  // The list goes to the log, and ffmpeg then fails for want of an input.
  const { log } = await runFfmpeg(['-f', format, '-list_devices', 'true', '-i', input], { logLevel: 'info' });
  return parseCaptureDevices(log);
}

/** Reads the log of `-list_devices`, from avfoundation or from old or new dshow. */
export function parseCaptureDevices(log: string): CaptureDevice[] {
  const devices: CaptureDevice[] = [];
  let section: string | undefined;
  let latest: CaptureDevice[] = [];
  const add = (kinds: string | undefined, name: string, id: string): void => {
    latest = KINDS.filter((kind) => kinds?.includes(kind)).map((kind) => ({ kind, name, id }));
    devices.push(...latest);
  };

  for (const line of logLines(log)) {
    section = HEADING.exec(line)?.[1] ?? section;
    const [, index, indexedName] = AVFOUNDATION_DEVICE.exec(line) ?? [];
    const [, quotedName, kinds] = DSHOW_DEVICE.exec(line) ?? [];
    const [, alternative] = DSHOW_ALTERNATIVE.exec(line) ?? [];
    if (index && indexedName) add(section, indexedName, index);
    else if (quotedName) add(kinds ?? section, quotedName, quotedName);
    // dshow splits its input at colons, and two devices of one model share a name.
    else if (alternative) for (const device of latest) device.id = alternative;
  }
  return devices;
}
