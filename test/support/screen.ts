import { closeSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import type { Size } from '../../src/protocol/frame.ts';
import { defer } from './cleanup.ts';
import { tempDir } from './files.ts';
import { Image, type Rgb } from './image.ts';
import { RunningProcess } from './process.ts';

// Offsets in the header of an XWD file, which is how Xvfb keeps its screen.
const HEADER_SIZE = 0;
const BYTES_PER_LINE = 48;
const COLOUR_COUNT = 76;
const BYTES_PER_COLOUR = 12;

/** An X display of its own, whose pixels can be read at any moment. It is white where no window is. */
export class Screen {
  private readonly start: number;
  private readonly stride: number;

  private constructor(
    readonly width: number,
    readonly height: number,
    /** What a program needs in its environment to use this display. */
    readonly env: { DISPLAY: string },
    private readonly file: number,
  ) {
    const header = this.read(0, 100);
    this.start = header.readUInt32BE(HEADER_SIZE) + header.readUInt32BE(COLOUR_COUNT) * BYTES_PER_COLOUR;
    this.stride = header.readUInt32BE(BYTES_PER_LINE);
  }

  /** With `pointer`, the mouse pointer is part of the picture. */
  static async open({ width, height }: Size, { pointer = false } = {}): Promise<Screen> {
    const dir = tempDir();
    const server = new RunningProcess('Xvfb', [
      ...['-displayfd', '1', '-fbdir', dir, '-screen', '0', `${width}x${height}x24`],
      ...['-nolisten', 'tcp', '-noreset', '-wr', ...(pointer ? [] : ['-nocursor'])],
    ]);
    const env = { DISPLAY: await displayOf(server) };
    const file = openSync(join(dir, 'Xvfb_screen0'), 'r');
    defer(() => closeSync(file));
    return new Screen(width, height, env, file);
  }

  /** One pixel, counted from the top left; the centre by default. It takes microseconds. */
  pixel(x = this.width / 2, y = this.height / 2): Rgb {
    const bgr = this.read(this.start + Math.floor(y) * this.stride + Math.floor(x) * 4, 3);
    return [bgr.readUInt8(2), bgr.readUInt8(1), bgr.readUInt8(0)];
  }

  /** The whole screen. */
  capture(): Image {
    const screen = this.read(this.start, this.stride * this.height);
    const rgb = Buffer.alloc(this.width * this.height * 3);
    for (let y = 0, to = 0; y < this.height; y++) {
      for (let x = 0; x < this.width; x++, to += 3) {
        rgb.writeUIntBE(screen.readUIntLE(y * this.stride + x * 4, 3), to, 3);
      }
    }
    return new Image(this.width, this.height, rgb);
  }

  private read(position: number, length: number): Buffer {
    const bytes = Buffer.alloc(length);
    readSync(this.file, bytes, 0, length, position);
    return bytes;
  }
}

/** Waits until an X server started with `-displayfd 1` is ready, and returns its name. */
export async function displayOf(server: RunningProcess): Promise<string> {
  return `:${await server.until(() => /^(\d+)\n/m.exec(server.stdout)?.[1], { what: 'a display number' })}`;
}
