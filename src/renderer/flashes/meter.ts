// WCAG's general and red flash thresholds, measured on the GPU at a grid of points.
import type { Size } from '../../protocol/frame.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { drawPass } from '../gpu/pass.ts';
import { Target } from '../gpu/texture.ts';

/** Single pixels, and not averages, in which a pattern that swaps black and white would vanish. */
export const POINTS: Size = { width: 72, height: 54 };
/** WCAG's 10 degrees of view are a third of the picture each way. */
export const FIELDS_ACROSS = 3;
/** A change of exactly a second ago no longer counts, however the clock was rounded. */
export const SECOND = 0.9995;
export const KINDS = ['general', 'red'] as const;

/**
 * A point has a history for each kind of flash. That is four texels, each in a band of the texture: the lowest
 * and highest looks since its last change, the ages of its last seven changes, and the direction of the last.
 */
export const BANDS = { low: 0, high: 1, newer: 2, older: 3 } as const;
export const HISTORY_SIZE: Size = { width: POINTS.width * KINDS.length, height: POINTS.height * 4 };

/** `strictness` scales the thresholds: 1 is WCAG's own. */
export const HISTORY_GLSL = `
const ivec2 POINTS = ivec2(${POINTS.width}, ${POINTS.height});
const float SECOND = ${SECOND};
uniform float strictness;

struct History { vec4 low, high, newer, older; };

vec4 band(sampler2D histories, ivec2 point, int kind, int index) {
  return texelFetch(histories, point + POINTS * ivec2(kind, index), 0);
}

History historyAt(sampler2D h, ivec2 point, int kind) {
  return History(band(h, point, kind, 0), band(h, point, kind, 1), band(h, point, kind, 2), band(h, point, kind, 3));
}

// Seven changes in a second are more than three flashes.
bool fails(vec4 older) { return older.z < SECOND; }

// Each point lies somewhere in its cell, so that no regular pattern can pass between them all.
vec3 lightAt(sampler2D picture, ivec2 point) {
  uint hash = uint(point.x + point.y * POINTS.x) * 2654435761u;
  hash = (hash ^ (hash >> 15)) * 2246822519u;
  vec2 at = (vec2(point) + vec2((hash >> 8) & 255u, hash >> 24) / 256.0) / vec2(POINTS);
  vec3 c = texelFetch(picture, ivec2(at * vec2(textureSize(picture, 0))), 0).rgb;
  c = clamp(mix(c, vec3(0.0), isnan(c)), 0.0, 1.0);
  return mix(c / 12.92, pow((c + 0.055) / 1.055, vec3(2.4)), greaterThan(c, vec3(0.04045)));
}

// x orders the looks. For red, yz is the CIE 1976 chromaticity, and w is R - G - B if the red is saturated.
vec4 lookOf(vec3 light, int kind) {
  if (kind == 0) return vec4(dot(light, vec3(0.2126, 0.7152, 0.0722)));
  // Black has no chromaticity, and gets white's.
  vec3 xyz = (light + 1e-4) * mat3(0.4124, 0.3576, 0.1805, 0.2126, 0.7152, 0.0722, 0.0193, 0.1192, 0.9505);
  vec2 chroma = vec2(4.0, 9.0) * xyz.xy / dot(xyz, vec3(1.0, 15.0, 3.0));
  float red = max(0.0, light.r - light.g - light.b);
  bool isSaturated = red > 0.0 && light.r >= 0.8 * (light.r + light.g + light.b) * sqrt(strictness);
  return vec4(red - distance(chroma, vec2(0.4507, 0.5229)), chroma, isSaturated ? red : -red);
}

// A red change is one by WCAG 2.2, which goes by chromaticity, or by 2.0, which goes by R - G - B.
bool isChange(vec4 low, vec4 high, int kind) {
  if (kind == 0) return high.x - low.x >= 0.1 * strictness && low.x * strictness < 0.8;
  bool isFar = distance(low.yz, high.yz) > 0.2 * strictness || abs(high.w) - abs(low.w) > 0.0625 * strictness;
  return isFar && max(low.w, high.w) > 0.0;
}

History next(History h, vec3 light, int kind, float elapsed) {
  vec4 look = lookOf(light, kind);
  float direction = h.older.w;
  if (look.x < h.low.x) h.low = look;
  if (look.x > h.high.x) h.high = look;
  h.newer += elapsed;
  h.older.xyz += elapsed;
  bool rose = direction <= 0.0 && isChange(h.low, look, kind);
  bool fell = direction >= 0.0 && isChange(look, h.high, kind);
  if (!rose && !fell) return h;
  return History(look, look, vec4(0.0, h.newer.xyz), vec4(h.newer.w, h.older.xy, rose ? 1.0 : -1.0));
}
`;

const ADVANCE = `#version 330 core
${HISTORY_GLSL}
uniform sampler2D histories;
uniform sampler2D picture;
uniform float elapsed;
// Below 0, except for the first picture.
uniform float changesBefore;
out vec4 texel;
void main() {
  ivec2 point = ivec2(gl_FragCoord.xy) % POINTS, part = ivec2(gl_FragCoord.xy) / POINTS;
  History h = historyAt(histories, point, part.x);
  if (changesBefore >= 0.0)
    h = History(vec4(9.0), vec4(-9.0), 9.0 * step(changesBefore, vec4(0, 1, 2, 3)), vec4(vec3(9.0), 0.0));
  h = next(h, lightAt(picture, point), part.x, elapsed);
  texel = part.y < 2 ? (part.y == 0 ? h.low : h.high) : (part.y == 2 ? h.newer : h.older);
}`;

/** Keeps the history of a run of pictures. */
export class FlashMeter {
  histories: Target;
  private spare: Target;

  /** `changesBefore`, up to 4, are taken to have come just before the first picture. */
  constructor(
    private readonly gpu: Gpu,
    private readonly strictness: number,
    private changesBefore = 0,
  ) {
    this.histories = new Target(gpu, HISTORY_SIZE, 'RGBA32F').clear();
    this.spare = new Target(gpu, HISTORY_SIZE, 'RGBA32F');
  }

  /** `elapsed` is in seconds since the last. */
  add(picture: Target, elapsed: number): void {
    const { histories, spare, strictness, changesBefore } = this;
    drawPass(this.gpu, { frag: ADVANCE }, spare, { histories, picture, elapsed, strictness, changesBefore });
    Object.assign(this, { histories: spare, spare: histories, changesBefore: -1 });
  }

  destroy(): void {
    this.histories.destroy();
    this.spare.destroy();
  }
}
