import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { UserError } from '../../errors.ts';
import { listCaptureDevices } from '../../system/capture-devices.ts';

const V4L_CLASS = '/sys/class/video4linux';

export interface Camera {
  /** What `--vdev` takes. */
  number: number;
  name: string;
  /** What names it in ffmpeg's input. */
  id: string;
}

export function isDeviceNumber(device: string): boolean {
  return /^\d+$/.test(device);
}

export async function listCameras(platform: NodeJS.Platform = process.platform): Promise<Camera[]> {
  if (platform !== 'darwin' && platform !== 'win32') return listV4lCameras(V4L_CLASS);
  const devices = await listCaptureDevices(platform === 'darwin' ? 'avfoundation' : 'dshow');
  return devices.filter(({ kind }) => kind === 'video').map(({ name, id }, number) => ({ number, name, id }));
}

/** Reads the kernel's own list, which needs neither ffmpeg nor the right to open the devices. */
export async function listV4lCameras(classFolder: string): Promise<Camera[]> {
  const nodes = await readdir(classFolder).catch(() => []);
  const cameras: Camera[] = [];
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
  const camera = isDeviceNumber(device)
    ? cameras.find(({ number }) => number === Number(device))
    : (cameras.find(({ name }) => name.toLowerCase() === wanted) ??
      cameras.find(({ name }) => name.toLowerCase().includes(wanted)));
  if (camera) return camera;
  const present = cameras.map(({ number, name }) => `${number} (${name})`).join(', ');
  throw new UserError(
    `no such camera or file. ${present ? `There is ${present}` : 'No camera is plugged in'}`,
  );
}

/** ffmpeg's input arguments for a camera: the mode that we would like, then plainer ones. */
export async function cameraInputs(
  device: string,
  platform: NodeJS.Platform = process.platform,
): Promise<string[][]> {
  const hd = ['-video_size', '1280x720'];
  const find = async (): Promise<string> => chooseCamera(await listCameras(platform), device).id;

  if (platform === 'darwin') {
    const input = ['-f', 'avfoundation', '-i', `${await find()}:none`];
    // Left alone, avfoundation asks for 29.97 frames a second, which many cameras refuse.
    return [[...hd, '-framerate', '30', ...input], ['-framerate', '30', ...input], input];
  }
  // Over USB 2, most cameras reach their full rate at this size only as MJPEG.
  if (platform === 'win32') {
    const input = ['-f', 'dshow', '-i', `video=${await find()}`];
    return [[...hd, '-vcodec', 'mjpeg', ...input], input];
  }
  const path = isDeviceNumber(device) ? `/dev/video${Number(device)}` : device;
  const input = ['-f', 'v4l2', '-i', path.startsWith('/') ? path : await find()];
  return [[...hd, '-input_format', 'mjpeg', ...input], input];
}
