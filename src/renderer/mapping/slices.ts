import { CORNER_COLOURS, type Slice, toSlice } from '../../protocol/mapping.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { drawPass } from '../gpu/pass.ts';
import type { Target, Texture } from '../gpu/texture.ts';

/** The rectangle around a slice. It hands on the slice's own coordinates, still to be divided for each pixel. */
const BOUNDS = `#version 330 core
uniform vec4 bounds;
uniform mat3 toSlice;
out vec3 place;
void main() {
  vec2 at = mix(bounds.xy, bounds.zw, vec2((ivec2(50, 44) >> gl_VertexID) & 1));
  place = vec3(at, 1.0) * toSlice;
  gl_Position = vec4(at.x * 2.0 - 1.0, 1.0 - at.y * 2.0, 0.0, 1.0);
}`;

/** Its lines belong to the picture, so two projectors that overlap must lay them on each other. */
const PATTERN = `
const vec3 CORNERS[4] = vec3[](${CORNER_COLOURS.map((colour) => `vec3(${colour}) / 255.0`)});
float line(float distance) { return clamp(1.5 - abs(distance) / max(fwidth(distance), 1e-9), 0.0, 1.0); }
vec3 shown(vec2 at, vec2 uv, vec4 toEdges, inout float weight) {
  vec2 size = vec2(textureSize(picture, 0)), cells = (at - 0.5) * size / size.y * 8.0;
  vec2 grid = clamp(1.0 - abs(fract(cells + 0.5) - 0.5) / fwidth(cells), 0.0, 1.0);
  vec3 c = vec3(0.35 + 0.65 * max(grid.x, grid.y));
  c = mix(c, vec3(0.27, 0.88, 0.78), max(line(length(cells) - 3.0), max(line(cells.x), line(cells.y))));
  vec2 toEdge = min(toEdges.xz, toEdges.yw);
  vec2 toCorner = min(uv, 1.0 - uv) * crop.zw * size;
  int corner = uv.y < 0.5 ? int(uv.x > 0.5) : 3 - int(uv.x > 0.5);
  bool isCorner = length(toCorner) < 0.12 * min(crop.z * size.x, crop.w * size.y);
  if (!isCorner && min(toEdge.x, toEdge.y) > 2.0) return c;
  // What is being lined up must not be feathered or masked away.
  weight = 1.0;
  return isCorner ? CORNERS[corner] : vec3(1.0);
}`;

const PICTURE = `
vec3 shown(vec2 at, vec2 uv, vec4 toEdges, inout float weight) {
  // Half a texel inside the crop, or its neighbour would bleed in.
  vec2 margin = 0.5 / vec2(textureSize(picture, 0));
  at = min(max(at, crop.xy + margin), crop.xy + crop.zw - margin);
  return textureLod(picture, vec2(at.x, 1.0 - at.y), 0.0).rgb;
}`;

/** The two halves of an overlap add up to 1 in light, which the projector's gamma makes of them. */
const FEATHER = `
  vec4 ramp = clamp(vec4(uv.x, 1.0 - uv.x, uv.y, 1.0 - uv.y) / max(feather, 1e-9), 0.0, 1.0);
  ramp = mix(2.0 * ramp * ramp, 1.0 - 2.0 * (1.0 - ramp) * (1.0 - ramp), greaterThan(ramp, vec4(0.5)));
  ramp = mix(ramp, vec4(1.0), equal(feather, vec4(0.0)));
  weight *= pow(ramp.x * ramp.y * ramp.z * ramp.w + 1e-30, 1.0 / gamma);`;

const MASK = `
  vec4 masked = textureLod(mask, vec2(uv.x, 1.0 - uv.y), 0.0);
  weight *= dot(masked.rgb, vec3(0.2126, 0.7152, 0.0722)) * masked.a;`;

/** One shader for each use, since software GL would pay for every branch of a common one. */
function sliceShader(use: Record<'pattern' | 'feather' | 'mask' | 'isOver', boolean>): string {
  return `#version 330 core
uniform sampler2D picture, mask;
uniform vec4 crop, feather;
uniform float gamma;
in vec3 place;
out vec4 colour;
${use.pattern ? PATTERN : PICTURE}
void main() {
  vec4 toEdges = vec4(place.x, place.z - place.x, place.y, place.z - place.y);
  toEdges /= max(fwidth(toEdges), 1e-20);
  vec4 covered = clamp(toEdges + 0.5, 0.0, 1.0);
  float weight = 1.0;
  vec2 uv = clamp(place.xy / max(place.z, 1e-9), 0.0, 1.0);
  ${use.feather ? FEATHER : ''}
  ${use.mask ? MASK : ''}
  vec3 c = shown(crop.xy + uv * crop.zw, uv, toEdges, weight);
  weight *= covered.x * covered.y * covered.z * covered.w;
  colour = vec4(clamp(c, 0.0, 1.0) * weight, ${use.isOver ? 'weight' : '1.0'});
}`;
}

const OVER = { enable: true, func: { src: 1, dst: 'one minus src alpha' } } as const;

/** Draws slices on black, each over those before. */
export function drawSlices(
  gpu: Gpu,
  picture: Target,
  slices: (Slice & { maskTexture?: Texture })[],
  into: Target,
  pattern: boolean,
): void {
  into.clear(1);
  for (const [index, { crop, corners, feather, gamma, maskTexture: mask }] of slices.entries()) {
    const isOver = index > 0;
    const frag = sliceShader({ pattern, isOver, feather: feather.some(Boolean), mask: mask !== undefined });
    const [xs, ys] = [corners.map(([x]) => x), corners.map(([, y]) => y)];
    // A pixel wider, for the edges' anti-aliasing.
    const [across, down] = [1 / into.width, 1 / into.height];
    const bounds = [
      Math.min(...xs) - across,
      Math.min(...ys) - down,
      Math.max(...xs) + across,
      Math.max(...ys) + down,
    ];
    drawPass(gpu, { vert: BOUNDS, frag, count: 6, blend: isOver ? OVER : { enable: false } }, into, {
      ...{ picture, crop, feather, gamma, mask: mask ?? picture },
      bounds: bounds.map((edge) => Math.min(1, Math.max(0, edge))),
      toSlice: toSlice(corners).flat(),
    });
  }
}
