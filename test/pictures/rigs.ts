import { once } from 'node:events';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import sharp from 'sharp';
import { openPicture, type PictureSpec } from '../../src/media/input/open.ts';
import type { Picture, PictureContext } from '../../src/media/types.ts';
import { openOffscreen } from '../../src/native/offscreen.ts';
import { CodedPicture } from '../../src/renderer/coded-picture.ts';
import { Gpu } from '../../src/renderer/gpu/gpu.ts';
import { findProgram } from '../../src/system/programs.ts';
import { defer, isNear, LOOPBACK, type Rgb, runOk, tempDir, until } from '../support/index.ts';

/** Makes the tests' files. An ffmpeg that is being tested may have been built without zscale, or HAP's encoder. */
export const FULL_FFMPEG: string = process.env.FULL_FFMPEG ?? 'ffmpeg';

export function rgbaAt({ width, pixels }: Picture, x = 0, row = 0): number[] {
  return [...pixels.subarray((row * width + x) * 4, (row * width + x + 1) * 4)];
}

export function rgbAt(picture: Picture, x = 0, row = 0): Rgb {
  const [red = 0, green = 0, blue = 0] = rgbaAt(picture, x, row);
  return [red, green, blue];
}

let gpu: Gpu | undefined;

/** What a shader would read, made by the real GPU. */
function asRgba(picture: Picture | undefined, raw = false): Picture | undefined {
  if (!picture || !(picture.coding || raw)) return picture;
  gpu ??= new Gpu(openOffscreen(false));
  const coded = new CodedPicture(gpu, raw);
  const pixels = coded.convert(picture).read();
  coded.destroy();
  return { width: picture.width, height: picture.height, pixels };
}

/** A source, closed when the test ends, with the warnings that it has given. Live, it follows the wall clock. */
export function open(spec: PictureSpec, context: Partial<PictureContext> = {}) {
  const warnings: string[] = [];
  const opened = openPicture(spec, {
    maxSide: 4096,
    live: true,
    warn: (text) => warnings.push(text),
    allowance: () => 2 ** 24,
    ...context,
  });
  const start = performance.now();
  const source = {
    seek: (seconds: number) => opened.seek({ seconds, rate: 1 }),
    close: () => opened.close(),
    /** The format of each picture taken, as it went to the GPU. */
    codings: [],
    take() {
      if (context.live !== false) opened.follow?.({ seconds: (performance.now() - start) / 1000, rate: 1 });
      const picture = opened.take();
      if (picture) source.codings.push(picture.coding?.format);
      return asRgba(picture, opened.raw);
    },
  };
  defer(() => source.close());
  const next = (wanted: (picture: Picture) => boolean = () => true) =>
    until(
      () => {
        const picture = source.take();
        return picture && wanted(picture) && picture;
      },
      { what: () => `a picture; the warnings are ${JSON.stringify(warnings)}` },
    );
  const nextColoured = (colour: Rgb) => next((picture) => isNear(rgbAt(picture), colour, 8));
  return { source, warnings, next, nextColoured };
}

export function flat([r, g, b]: Rgb, width = 16, height = 16) {
  return sharp({ create: { width, height, channels: 3, background: { r, g, b } } });
}

/** 16x32, red above blue. */
export function redAboveBlue() {
  const rows = (colour: Rgb) => Buffer.alloc(16 * 16 * 3, Buffer.from(colour));
  return sharp(Buffer.concat([rows([255, 0, 0]), rows([0, 0, 255])]), {
    raw: { width: 16, height: 32, channels: 3 },
  });
}

/** A shader that names a picture, and shows its centre. */
export const naming = (file: string) =>
  `// iChannel0: ${file}\nvoid mainImage(out vec4 colour, in vec2 at) { colour = texture(iChannel0, vec2(0.5)); }`;

const GREY_STEP = 4;

/** Writes a 32x32 video of up to 60 pictures, each of a grey that tells its number. */
export async function numberedVideo(path: string, count: number, rate: string, options: string[] = []) {
  const input = Buffer.concat(
    Array.from({ length: count }, (_, n) => Buffer.alloc(32 * 32 * 3, 8 + n * GREY_STEP)),
  );
  const raw = ['-f', 'rawvideo', '-pix_fmt', 'rgb24', '-s', '32x32', '-r', rate, '-i', '-'];
  await runOk(FULL_FFMPEG, [...raw, ...options, `file:${path}`], { input });
  return path;
}

/** Marks a video as a phone held upright does. ffmpeg 6 changed the way to ask for that. */
export async function rotatedCopy(path: string, copy: string) {
  const isNew = (await runOk('ffmpeg', ['-h', 'full'])).includes('-display_rotation');
  const args = isNew ? ['-display_rotation', '90', '-i', path] : ['-i', path, '-metadata:s:v', 'rotate=90'];
  await runOk('ffmpeg', [...args, '-c', 'copy', copy]);
}

/** The number of the picture of `numberedVideo` that has this colour. */
export function numberOf([, grey]: Rgb): number {
  return Math.round((grey - 8) / GREY_STEP) + 0;
}

/** A folder for the PATH, holding one shell script as a program. */
export function fakeProgram(name: string, script: string): string {
  const dir = tempDir({ [name]: `#!/bin/sh\n${script}` });
  chmodSync(join(dir, name), 0o755);
  return dir;
}

/**
 * Stands in for the device alone: a script ahead of ffmpeg on the PATH swaps its v4l2 input for a
 * lavfi graph, and hands all that follows to the real ffmpeg.
 */
export function fakeCamera(graph: string) {
  const state = tempDir({ opened: '' });
  const bin = fakeProgram(
    'ffmpeg',
    `case " $* " in *" v4l2 "*) ;; *) exec '${findProgram('ffmpeg')}' "$@" ;; esac
echo "$*" >> '${state}/opened'
case " $* " in *" mjpeg "*) [ -e '${state}/no-mjpeg' ] && { echo 'Cannot find a proper format' >&2; exit 1; } ;; esac
while [ "$1" != -i ]; do shift; done
[ -e '${state}/busy' ] && { echo "$2: Device or resource busy" >&2; exit 1; }
shift 2
exec '${findProgram('ffmpeg')}' -v info -nostats -nostdin -probesize 32 -analyzeduration 0 -f lavfi -i "${graph}" "$@"
`,
  );
  return {
    env: { PATH: `${bin}${delimiter}${process.env.PATH}` },
    set(fault: 'busy' | 'no-mjpeg', on: boolean) {
      if (on) writeFileSync(join(state, fault), '');
      else rmSync(join(state, fault));
    },
    /** The arguments of each attempt to open it. */
    openings: () => readFileSync(join(state, 'opened'), 'utf8').split('\n').slice(0, -1),
  };
}

/** For `fakeCamera`: 64x48, green above blue. */
export const GREEN_ABOVE_BLUE = 'color=blue:64x48:30,drawbox=0:0:64:24:0x00ff00:fill,realtime';

export function liveviewPacket(payload: Uint8Array, { type = 1, padding = 0 } = {}): Buffer {
  const header = Buffer.alloc(136);
  header.set([0xff, type]);
  header.set([0x24, 0x35, 0x68, 0x79], 8);
  header.writeUIntBE(payload.length, 12, 3);
  header.writeUInt8(padding, 15);
  return Buffer.concat([header, payload, Buffer.alloc(padding)]);
}

/** A Sony camera on loopback. It sends `packet` to each client 30 times a second, while there is one. */
export async function mockSony(packet?: Buffer) {
  const clients = new Set<ServerResponse>();
  const camera = { url: '', packet, status: 200, requests: [] as string[], clients };
  const server = createServer((request, response) => {
    camera.requests.push(request.url ?? '');
    response.writeHead(camera.status).flushHeaders();
    clients.add(response.on('close', () => clients.delete(response)));
  });
  const timer = setInterval(() => {
    for (const client of camera.packet ? clients : []) client.write(camera.packet);
  }, 33);
  defer(() => {
    clearInterval(timer);
    server.close().closeAllConnections();
  });
  await once(server.listen(0, LOOPBACK), 'listening');
  camera.url = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/liveview.JPG?!1234!http-get:*:image/jpeg:*!!!!!`;
  return camera;
}
