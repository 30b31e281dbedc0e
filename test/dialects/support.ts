import sharp from 'sharp';

/** A PNG that is red above and blue below. */
export function redOverBlue(): Promise<Buffer> {
  const rows = [...Array(4).fill([255, 0, 0]), ...Array(4).fill([0, 0, 255])];
  const pixels = Buffer.from(rows.flatMap((colour) => Array(6).fill(colour)).flat());
  return sharp(pixels, { raw: { width: 6, height: 8, channels: 3 } })
    .png()
    .toBuffer();
}

/** The same picture, as a layer. */
export const RED_OVER_BLUE = `uniform vec2 resolution;
void main() { gl_FragColor = gl_FragCoord.y > resolution.y / 2.0 ? vec4(1, 0, 0, 1) : vec4(0, 0, 1, 1); }`;

/** One second of a sine, for `--audio FILE --audio-format f32le:44100:1`. */
export function sine(hertz: number, amplitude: number): Uint8Array {
  const samples = Float32Array.from(
    { length: 44100 },
    (_, n) => amplitude * Math.sin((2 * Math.PI * hertz * n) / 44100),
  );
  return new Uint8Array(samples.buffer);
}

export const SINE_ARGS = ['--audio', 'sine.raw', '--audio-format', 'f32le:44100:1'];

export const topAndBottom = (image) => [image.pixel(5, 2), image.pixel(5, image.height - 3)];

/** A PNG with one pixel for each colour, from the top row down. */
export function png(rows: number[][][], scale = 1): Promise<Buffer> {
  const [width, height] = [rows[0].length, rows.length];
  return sharp(Buffer.from(rows.flat(2)), { raw: { width, height, channels: 3 } })
    .resize(width * scale, height * scale, { kernel: 'nearest' })
    .png()
    .toBuffer();
}

export const toy = (value: string, before = '') =>
  `${before}\nvoid mainImage(out vec4 o, in vec2 p) { o = ${value}; }`;

/** A Shadertoy export. Its first tab is Image. */
export const exported = (image: object, ...others: object[]) =>
  JSON.stringify({ renderpass: [{ type: 'image', ...image }, ...others] });

/** The site's path for the texture whose name begins so. */
export const onSite = (start: string, ending = 'png') => `/media/a/${start.padEnd(64, '0')}.${ending}`;
