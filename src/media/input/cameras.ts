import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { UserError } from '../../errors.ts';
import type { Size } from '../../protocol/frame.ts';
import { listCaptureDevices } from '../../system/capture-devices.ts';

const V4L_CLASS = '/sys/class/video4linux';
/** avfoundation lists these after the cameras, so one takes the number of a camera that is unplugged. */
const SCREEN = /^Capture screen \d+$/;

export interface Camera {
  /** What `--vdev` takes. A screen has none, so that only its name can put it on stage. */
  number?: number;
  name: string;
  /** What names it in ffmpeg's input. */
  id: string;
}

/** What `--camera-mode` asks for. */
export interface CameraMode {
  size?: Size;
  fps?: number;
}

export function isDeviceNumber(device: string): boolean {
  return /^\d+$/.test(device);
}

export async function listCameras(platform: NodeJS.Platform = process.platform): Promise<Camera[]> {
  if (platform !== 'darwin' && platform !== 'win32') return listV4lCameras(V4L_CLASS);
  const devices = await listCaptureDevices(platform === 'darwin' ? 'avfoundation' : 'dshow');
  return devices
    .filter(({ kind }) => kind === 'video')
    .map(({ name, id }, number) => (SCREEN.test(name) ? { name, id } : { number, name, id }));
}

/** Reads the kernel's own list, which needs neither ffmpeg nor the right to open the devices. */
export async function listV4lCameras(classFolder: string): Promise<Camera[]> {
  const nodes = await readdir(classFolder).catch(() => []);
  const cameras: Required<Camera>[] = [];
  for (const node of nodes.filter((name) => /^video\d+$/.test(name))) {
    const attribute = async (name: string): Promise<string> =>
      (await readFile(join(classFolder, node, name), 'utf8').catch(() => '')).trim();
    // A USB camera has a second node, which carries only metadata.
    if (Number(await attribute('index')) > 0) continue;
    const number = Number(node.slice('video'.length));
    cameras.push({ number, name: (await attribute('name')) || node, id: `/dev/${node}` });
  }
  return cameras.sort((a, b) => a.number - b.number);
}

/** Finds a camera by its number, its name, or a part of its name. */
export function chooseCamera(cameras: Camera[], device: string): Camera {
  const wanted = device.toLowerCase();
  const candidates = cameras.filter(({ number }) => number !== undefined || wanted.includes('screen'));
  const camera = isDeviceNumber(device)
    ? cameras.find(({ number }) => number === Number(device))
    : (cameras.find(({ name }) => name.toLowerCase() === wanted) ??
      candidates.find(({ name }) => name.toLowerCase().includes(wanted)));
  if (camera) return camera;
  const present = candidates.map(({ number, name }) => `${number ?? 'the screen'} (${name})`).join(', ');
  throw new UserError(
    `no such camera or file. ${present ? `There is ${present}` : 'No camera is plugged in'}`,
  );
}

/** Finds the camera that `device` names, and from then on that same one: numbers shift as cameras come and go. */
export function cameraFinder(
  device: string,
  platform: NodeJS.Platform = process.platform,
): () => Promise<Camera> {
  let first: Camera | undefined;
  return async () => {
    const cameras = await listCameras(platform);
    if (first) {
      const alike = cameras.filter(({ name }) => name === first?.name);
      const camera = alike.find(({ id }) => id === first?.id) ?? alike[0];
      if (!camera) throw new UserError(`${first.name} is not plugged in`);
      return camera;
    }
    // On Linux, any path is left for ffmpeg to judge.
    const path = isDeviceNumber(device) ? `/dev/video${Number(device)}` : device;
    const isPath = platform === 'linux' && path.startsWith('/');
    first = isPath ? cameras.find(({ id }) => id === path) : chooseCamera(cameras, device);
    return first ?? { name: path, id: path };
  };
}

/** ffmpeg's input arguments for a camera: the mode that we would like, then plainer ones. */
export function cameraInputs(
  { id, name }: Camera,
  platform: NodeJS.Platform = process.platform,
  mode?: CameraMode,
): string[][] {
  const { size: { width, height } = { width: 1280, height: 720 }, fps } = mode ?? {};
  const size = ['-video_size', `${width}x${height}`];
  const wanted = fps ? [...size, '-framerate', String(fps)] : size;
  // A capture card may have the mode that was asked for, and no MJPEG.
  const plain = (input: string[]): string[][] => (mode ? [[...wanted, ...input], input] : [input]);
  if (platform === 'darwin') {
    // The index may be a screen's by the time that ffmpeg opens it. A name can't, and must not look like one.
    const isPlainName = !SCREEN.test(name) && /^[^\d:][^:]*$/.test(name);
    const input = ['-f', 'avfoundation', '-i', `${isPlainName ? name : id}:none`];
    // Left alone, avfoundation asks for 29.97 frames a second, which many cameras refuse.
    return [[...size, '-framerate', String(fps ?? 30), ...input], ['-framerate', '30', ...input], input];
  }
  // Over USB 2, most cameras reach their full rate at this size only as MJPEG.
  if (platform === 'win32') {
    const input = ['-f', 'dshow', '-i', `video=${id}`];
    return [[...wanted, '-vcodec', 'mjpeg', ...input], ...plain(input)];
  }
  const input = ['-f', 'v4l2', '-i', id];
  return [[...wanted, '-input_format', 'mjpeg', ...input], ...plain(input)];
}
