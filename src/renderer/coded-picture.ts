// Makes RGBA of what a decoder gives, on the GPU.
import { type Coding, isYuv, type PackedFormat, planesOf, YUV_FORMATS } from '../media/input/coding.ts';
import type { Picture } from '../media/types.ts';
import { GL } from '../native/constants.ts';
import type { Gpu } from './gpu/gpu.ts';
import { drawPass } from './gpu/pass.ts';
import { fitTarget, type Target, Texture } from './gpu/texture.ts';

// regl has none of these.
const [R16, RGBA16, UNSIGNED_SHORT, RGB_DXT1, RGBA_DXT5] = [0x822a, 0x805b, 0x1403, 0x83f0, 0x83f3];

/** GL's storage, format and type, or the storage alone of a compressed texture. */
type PlaneStorage = [storage: number, format?: number, type?: number];

const PACKED: Record<PackedFormat, PlaneStorage> = {
  rgba: [GL.RGBA8, GL.RGBA, GL.UNSIGNED_BYTE],
  rgba64le: [RGBA16, GL.RGBA, UNSIGNED_SHORT],
  dxt1: [RGB_DXT1],
  dxt5: [RGBA_DXT5],
  ycocg: [RGBA_DXT5],
};

/** The shares of red and of blue in luma. */
const LUMA = { bt601: [0.299, 0.114], bt709: [0.2126, 0.0722], bt2020: [0.2627, 0.0593] } as const;

/** From a signal `c` to light, in which 1 is white: for HDR that is 203 nits, as in BT.2408. */
const TO_LIGHT = {
  pq: `c = pow(c, vec3(1.0 / 78.84375));
  c = pow(max(c - 0.8359375, 0.0) / (18.8515625 - 18.6875 * c), vec3(1.0 / 0.1593017578125)) * (10000.0 / 203.0);`,
  hlg: `c = mix(c * c / 3.0, (exp((c - 0.55991073) / 0.17883277) + 0.28466892) / 12.0, greaterThan(c, vec3(0.5)));
  c = pow(c, vec3(1.2)) * (1000.0 / 203.0);`,
  linear: '',
  sdr: 'c = pow(c, vec3(2.4));',
};
const FROM_BT2020 =
  'c = max(mat3(1.6605, -0.1246, -0.0182, -0.5876, 1.1329, -0.1006, -0.0728, -0.0083, 1.1187) * c, 0.0);';
/** Leaves all below 0.75 as it is, and bends the rest towards 1, with its hue kept. */
const COMPRESS = `float peak = max(max(c.r, c.g), max(c.b, 0.75));
  c *= (1.0 - 0.0625 / (peak - 0.5)) / peak;`;
const TO_SRGB =
  'c = mix(12.92 * c, 1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, greaterThan(c, vec3(0.0031308)));';
/** Video's values are shown as they are, so light is encoded as video is. */
const TO_VIDEO = 'c = pow(c, vec3(1.0 / 2.4));';
/** As early glslr had it: BT.601 in video range, as cameras send. */
const TO_RAW_YUV = `vec3 chroma = (int(gl_FragCoord.x) & 1) == 1 ? vec3(112, -94, -18) : vec3(-38, -74, 112);
  c = clamp(c, 0.0, 1.0);
  c = vec3(16.0 / 255.0 + dot(c, vec3(66, 129, 25)) / 256.0, 128.0 / 255.0 + dot(c, chroma) / 256.0, 0.0);
  alpha = 1.0;`;

const float = (value: number): string => value.toFixed(8);

/** Sets `c` and `alpha` from the planes. */
function reading({ format, matrix = 'bt601', fullRange }: Coding): string {
  if (format === 'ycocg') {
    return `vec4 texel = pixel(plane0, at);
  vec2 chroma = (texel.rg - 128.0 / 255.0) / (texel.b * (255.0 / 8.0) + 1.0);
  c = texel.a + vec3(chroma.x - chroma.y, chroma.y, -chroma.x - chroma.y);`;
  }
  if (!isYuv(format)) return 'vec4 texel = pixel(plane0, at); c = texel.rgb; alpha = texel.a;';
  const { bits, planes } = YUV_FORMATS[format];
  // From what the texture reads to the steps of 8 bits.
  const steps = bits === 8 ? 255 : 65_535 / 2 ** (bits - 8);
  const [black, lumaRange, chromaRange] = fullRange ? [0, 255, 255] : [16, 219, 224];
  const [red, blue] = LUMA[matrix];
  const green = 1 - red - blue;
  return `vec2 between = at * chromaPlace.xy + chromaPlace.zw;
  float y = (pixel(plane0, at).r * ${float(steps)} - ${float(black)}) / ${float(lumaRange)};
  vec2 chroma = (vec2(texture(plane1, between).r, texture(plane2, between).r) * ${float(steps)} - 128.0)
    * vec2(${float((2 - 2 * blue) / chromaRange)}, ${float((2 - 2 * red) / chromaRange)});
  c = y + vec3(chroma.y, -dot(chroma, vec2(${float(blue / green)}, ${float(red / green)})), chroma.x);
  ${planes > 3 ? 'alpha = pixel(plane3, at).r;' : ''}`;
}

/** Brings HDR, linear light and a wide gamut to what a screen shows. */
function grading({ transfer, wideGamut }: Coding): string {
  if (!transfer && !wideGamut) return '';
  return [
    'c = clamp(c, 0.0, 1.0);',
    TO_LIGHT[transfer ?? 'sdr'],
    wideGamut ? FROM_BT2020 : '',
    transfer === 'pq' || transfer === 'hlg' ? COMPRESS : '',
    transfer === 'linear' ? TO_SRGB : TO_VIDEO,
  ].join('\n  ');
}

/** One shader for each coding, since software GL would pay for every branch of a common one. */
function shaderOf(coding: Coding, isStretched: boolean, asRawYuv: boolean): string {
  // Filtering is what takes software GL its time.
  const pixel = isStretched
    ? 'texture(plane, at)'
    : 'texelFetch(plane, ivec2(at * vec2(textureSize(plane, 0))), 0)';
  return `#version 330 core
uniform sampler2D plane0, plane1, plane2, plane3;
uniform vec4 chromaPlace;
in vec2 uv;
out vec4 colour;
vec4 pixel(sampler2D plane, vec2 at) { return ${pixel}; }
void main() {
  vec2 at = ${coding.flip ? 'vec2(uv.x, 1.0 - uv.y)' : 'uv'};
  vec3 c;
  float alpha = 1.0;
  ${reading(coding)}
  ${grading(coding)}
  ${asRawYuv ? TO_RAW_YUV : ''}
  colour = vec4(c, alpha);
}`;
}

/** A scale and an offset. An odd size leaves half a chroma sample over, and video has them on the even columns. */
function chromaPlace({ format, width, height, fullRange }: Coding): number[] {
  const [across, down] = isYuv(format) ? YUV_FORMATS[format].chroma : [1, 1];
  const [columns, rows] = [Math.ceil(width / across), Math.ceil(height / down)];
  return [width / across / columns, height / down / rows, across > 1 && !fullRange ? 0.25 / columns : 0, 0];
}

/** The textures of one source whose pictures need converting. */
export class CodedPicture {
  /** Whether no pixel of it can be transparent. */
  isOpaque = false;
  private target?: Target;
  private planes: Texture[] = [];
  private coding = '';
  private frag = '';

  constructor(
    private readonly gpu: Gpu,
    private readonly asRawYuv: boolean,
  ) {}

  convert({
    width,
    height,
    pixels,
    coding = { width, height, format: 'rgba', flip: false },
  }: Picture): Target {
    const { gpu } = this;
    const { format } = coding;
    const planes = planesOf(coding);
    const isNew = JSON.stringify([width, coding]) !== this.coding;
    if (isNew) {
      for (const plane of this.planes) plane.destroy();
      this.planes = planes.map(() => new Texture(gpu, { width: 1, height: 1 }, {}));
      [this.coding, this.frag] = [
        JSON.stringify([width, coding]),
        shaderOf(coding, width !== coding.width, this.asRawYuv),
      ];
      this.isOpaque = isYuv(format) ? planes.length === 3 : format === 'dxt1' || format === 'ycocg';
    }
    const [storage, layout, type]: PlaneStorage = !isYuv(format)
      ? PACKED[format]
      : YUV_FORMATS[format].bits === 8
        ? [GL.R8, GL.RED, GL.UNSIGNED_BYTE]
        : [R16, GL.RED, UNSIGNED_SHORT];
    const { gl } = gpu;
    gl.PixelStorei(GL.UNPACK_ALIGNMENT, 1);
    let offset = 0;
    for (const [index, plane] of planes.entries()) {
      const data = pixels.subarray(offset, offset + plane.bytes);
      // The driver would read past the end of a short array.
      if (data.length < plane.bytes) throw new Error('a picture has too little data for its size');
      offset += plane.bytes;
      this.planes[index]?.bind(false);
      if (layout === undefined || type === undefined)
        gl.CompressedTexImage2D(GL.TEXTURE_2D, 0, storage, plane.width, plane.height, 0, plane.bytes, data);
      else if (isNew)
        gl.TexImage2D(GL.TEXTURE_2D, 0, storage, plane.width, plane.height, 0, layout, type, data);
      else gl.TexSubImage2D(GL.TEXTURE_2D, 0, 0, 0, plane.width, plane.height, layout, type, data);
    }
    this.target = fitTarget(gpu, this.target, { width, height });
    const textures = Object.fromEntries(this.planes.map((plane, index) => [`plane${index}`, plane]));
    drawPass(gpu, { frag: this.frag }, this.target, { ...textures, chromaPlace: chromaPlace(coding) });
    return this.target;
  }

  destroy(): void {
    for (const texture of [...this.planes, this.target]) texture?.destroy();
  }
}
