import { CODE_ADVANCE, CODE_COLOURS, type CodeNode } from '../../protocol/frame.ts';
import { drawPass } from '../gpu/pass.ts';
import { Upload } from '../gpu/texture.ts';
import { LayerBuffer } from '../layer-buffer.ts';
import type { Resources } from '../resources.ts';
import type { NodeDrawer } from './index.ts';

const PALETTE = Object.values(CODE_COLOURS).map((rgb) => `vec3(${rgb.join(', ')})`);

/** The letters come from a field of distances, so they are sharp at any size and nothing is rasterised. */
const CODE = `#version 330 core
uniform sampler2D picture, page, font;
uniform vec2 size;
uniform float lineHeight, scroll, glow;
in vec2 uv;
out vec4 colour;

const float ADVANCE = ${CODE_ADVANCE};
const vec3 PALETTE[] = vec3[](${PALETTE.join(', ')});
const vec3 BACKING = vec3(0.02, 0.022, 0.04), LIT = vec3(0.36, 0.24, 0.04);

vec4 cellAt(float column, float row) {
  ivec2 at = ivec2(column, row);
  bool isOnPage = column >= 0.0 && row >= 0.0 && all(lessThan(at, textureSize(page, 0)));
  return isOnPage ? floor(texelFetch(page, at, 0) * 255.0 + 0.5) : vec4(0.0);
}

// In lines, from a row's box. Neighbouring boxes overlap, so that together they make one shape.
float fromBox(vec2 p, float row) {
  float end = cellAt(0.0, row).b;
  vec2 reach = vec2((end + 1.0) * ADVANCE * 0.5, 0.68);
  vec2 q = abs(p - vec2(reach.x, row + 0.5)) - reach + 0.18;
  return end == 0.0 ? 9.0 : length(max(q, 0.0)) + min(max(q.x, q.y), 0.0) - 0.18;
}

void main() {
  colour = texelFetch(picture, ivec2(uv * vec2(textureSize(picture, 0))), 0);
  vec2 screen = vec2(uv.x, 1.0 - uv.y) * size / lineHeight;
  vec2 p = screen + vec2(-0.7, scroll - 1.0);
  float row = floor(p.y), column = floor(p.x / ADVANCE);
  float edge = min(fromBox(p, row), fromBox(p, row + (fract(p.y) < 0.5 ? -1.0 : 1.0)));
  float shown = smoothstep(0.0, 0.85, min(screen.y, size.y / lineHeight - screen.y - 0.3));
  float box = clamp(0.5 - edge * lineHeight, 0.0, 1.0) * shown;
  float lit = glow * cellAt(0.0, row).a / 255.0;
  vec3 rgb = mix(clamp(colour.rgb, 0.0, 1.0), mix(BACKING, LIT, lit), box * (0.86 + 0.1 * lit));

  vec4 cell = cellAt(column, row);
  vec2 within = vec2(0.5 + p.x - (column + 0.5) * ADVANCE, clamp(fract(p.y) - 0.03, 0.01, 0.99));
  vec4 field = textureLod(font, (vec2(mod(cell.r, 16.0), 15.0 - floor(cell.r / 16.0)) + vec2(within.x, 1.0 - within.y)) / 16.0, 0.0);
  // Red holds the distance more finely, but only at the edge.
  float far = (field.a - 0.5) * 64.0, texels = 64.0 / lineHeight;
  float away = texels < 1.0 && abs(far) < 0.4 ? 0.5 - field.r : far;
  float ink = cell.r > 32.0 ? clamp(0.55 - away / texels, 0.0, 1.0) * shown : 0.0;
  rgb = mix(rgb, mix(PALETTE[int(cell.g)], vec3(1.0), 0.35 * lit), ink);
  colour = box > 0.0 ? vec4(rgb, mix(colour.a, 1.0, box)) : colour;
}`;

export function codeNode({ gpu, textures, finalFormat }: Resources): NodeDrawer<CodeNode> {
  let buffer: LayerBuffer | undefined;
  let upload: Upload | undefined;
  return {
    draw({ page, lineHeight, scroll, glow }, { size, holding, inputs: { picture = textures.black } }) {
      const shape = { size, format: finalFormat, holding };
      buffer ??= new LayerBuffer(gpu, shape);
      buffer.fit(shape);
      upload = Upload.refill(gpu, upload, page);
      const font = textures.find({ kind: 'named', name: 'stock:font' }).texture ?? textures.black;
      const uniforms = {
        picture,
        page: upload,
        font,
        size: [size.width, size.height],
        lineHeight,
        scroll,
        glow,
      };
      drawPass(gpu, { frag: CODE }, buffer.front, uniforms);
      return buffer.front;
    },
    destroy() {
      buffer?.destroy();
      upload?.destroy();
    },
  };
}
