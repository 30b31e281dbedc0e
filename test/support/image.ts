import sharp from 'sharp';

/** 0 to 255. */
export type Rgb = readonly [red: number, green: number, blue: number];

export const RGB = {
  black: [0, 0, 0],
  red: [255, 0, 0],
  green: [0, 255, 0],
  blue: [0, 0, 255],
  yellow: [255, 255, 0],
  white: [255, 255, 255],
} as const satisfies Record<string, Rgb>;

/** Whether no channel differs by more than `tolerance`. */
export function isNear(actual: Rgb, expected: Rgb, tolerance = 2): boolean {
  return actual.every((value, channel) => Math.abs(value - (expected[channel] ?? 0)) <= tolerance);
}

/** A picture as a viewer sees it: three bytes a pixel, and y counts down from the top. */
export class Image {
  constructor(
    readonly width: number,
    readonly height: number,
    readonly data: Buffer,
  ) {}

  /** Reads a PNG, a JPEG or anything else that sharp does. */
  static async read(source: string | Uint8Array): Promise<Image> {
    const decoder = sharp(source).removeAlpha().toColourspace('srgb').raw();
    const { data, info } = await decoder.toBuffer({ resolveWithObject: true });
    return new Image(info.width, info.height, data);
  }

  pixel(x: number, y: number): Rgb {
    if (x < 0 || x >= this.width || y < 0 || y >= this.height) {
      throw new RangeError(`(${x}, ${y}) is outside a picture of ${this.width}x${this.height}`);
    }
    const at = (Math.floor(y) * this.width + Math.floor(x)) * 3;
    return [this.data.readUInt8(at), this.data.readUInt8(at + 1), this.data.readUInt8(at + 2)];
  }

  get centre(): Rgb {
    return this.pixel(this.width / 2, this.height / 2);
  }

  /** Every colour in it, once each. */
  colours(): Rgb[] {
    const seen = new Set<number>();
    for (let at = 0; at < this.data.length; at += 3) seen.add(this.data.readUIntBE(at, 3));
    return [...seen].map((colour) => [colour >> 16, (colour >> 8) & 255, colour & 255]);
  }

  async savePng(path: string): Promise<void> {
    await sharp(this.data, { raw: { width: this.width, height: this.height, channels: 3 } })
      .png()
      .toFile(path);
  }
}
