import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UserError } from '../../errors.ts';
import { findProgram } from '../../system/programs.ts';
import { decodeBmp } from './bmp.ts';
import { isDeviceNumber } from './cameras.ts';
import { decodePicture } from './image.ts';
import type { Layout } from './layout.ts';
import type { Feed } from './live-source.ts';

/** node-webcam joins its options into a shell command, so a path may hold nothing that a shell reads. */
const SHELL_SAFE_PATH = process.platform === 'win32' ? /^[\w\\:.~-]+$/ : /^[\w/.-]+$/;
const HELPERS: Partial<Record<NodeJS.Platform, string>> = { linux: 'fswebcam', darwin: 'imagesnap' };

/** Takes one still after another through node-webcam, for a machine without ffmpeg. */
export function snapshotFeed(device: string, layout: Layout): Feed {
  return async ({ signal, show }) => {
    const takeStill = await openWebcam(device);
    for (;;) {
      signal.throwIfAborted();
      const bytes = await withScratchFile(takeStill);
      show(process.platform === 'win32' ? decodeBmp(bytes) : await decodePicture(bytes, layout));
    }
  };
}

async function openWebcam(device: string): Promise<(path: string) => Promise<void>> {
  const options = { width: 640, height: 480, saveShots: false, device: webcamDevice(device) };
  const helper = HELPERS[process.platform];
  if (helper && !findProgram(helper))
    throw new UserError(`stills need ${helper}, which is not installed either`);
  const { default: webcams } = await import('node-webcam').catch(() => {
    throw new UserError('stills need the npm package node-webcam, which is not installed either');
  });
  const webcam = webcams.create(options);
  return (path) =>
    new Promise((resolve, reject) => {
      webcam.capture(path, (error) => (error ? reject(noStill()) : resolve()));
    });
}

/** Built from a number alone, so that no text of the user's reaches the shell. */
function webcamDevice(device: string): string | false {
  const digits = device.replace(/^\/dev\/video/, '');
  if (!isDeviceNumber(digits)) throw new UserError('without ffmpeg, give the camera by its number');
  const number = Number(digits);
  if (process.platform === 'win32') return String(number + 1);
  if (process.platform !== 'darwin') return `/dev/video${number}`;
  if (number > 0) throw new UserError('without ffmpeg, only camera 0 can be used on macOS');
  return false;
}

/** The bytes that `write` leaves at a fresh path of our own making. */
async function withScratchFile(write: (path: string) => Promise<void>): Promise<Buffer> {
  const parent = [tmpdir(), '/tmp'].find((path) => SHELL_SAFE_PATH.test(path));
  if (!parent) throw new UserError('stills need a TEMP folder with no spaces or signs in its path');
  const folder = await mkdtemp(join(parent, 'glisten-still-'));
  try {
    const path = join(folder, process.platform === 'win32' ? 'still.bmp' : 'still.jpg');
    await write(path);
    // fswebcam exits with 0 even when it could not take a picture.
    return await readFile(path).catch(() => Promise.reject(noStill()));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function noStill(): UserError {
  return new UserError('it gave no still. Check that it is plugged in and free');
}
