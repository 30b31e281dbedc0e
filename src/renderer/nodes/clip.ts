import type { ClipNode, Size } from '../../protocol/frame.ts';
import { drawPass } from '../gpu/pass.ts';
import { sameSize, Target } from '../gpu/texture.ts';
import { LayerBuffer } from '../layer-buffer.ts';
import type { Resources } from '../resources.ts';
import type { NodeDrawer } from './index.ts';

const MAX_TAPS = 6;

/**
 * Each tap blends two pixels each way, so a picture that is shrunk further takes more of them not to shimmer.
 * Their number is a uniform, since a driver takes long to compile the loops unrolled.
 */
function clipShader(isShrunk: boolean): string {
  const average = `vec4(0.0);
  for (float x = 0.5; x < taps; x++) {
    for (float y = 0.5; y < taps; y++) sum += textureLod(picture, at + (vec2(x, y) / taps - 0.5) * pixel, 0.0);
  }
  sum /= taps * taps`;
  return `#version 330 core
uniform sampler2D picture;
uniform vec2 scale, pixel;
uniform float taps, overBlack;
in vec2 uv;
out vec4 colour;
void main() {
  vec2 at = (uv - 0.5) * scale + 0.5;
  vec4 sum = ${isShrunk ? average : 'texture(picture, at)'};
  sum *= float(all(lessThanEqual(abs(at - 0.5), vec2(0.5))));
  colour = mix(sum, vec4(sum.rgb * sum.a, 1.0), overBlack);
}`;
}

/** How much of the picture the screen spans, each way. */
function scaleOf(fit: ClipNode['fit'], picture: Size, screen: Size): [number, number] {
  const [across, down] = [screen.width / picture.width, screen.height / picture.height];
  if (fit === 'stretch') return [1, 1];
  const zoom = fit === 'fill' ? Math.max(across, down) : Math.min(across, down);
  return [across / zoom, down / zoom];
}

export function clipNode({ gpu, pictures, textures, finalFormat }: Resources): NodeDrawer<ClipNode> {
  let buffer: LayerBuffer | undefined;
  let drawn = '';
  return {
    draw({ source, fit, overBlack }, { size, holding }) {
      const found = pictures.texture(source);
      const isAsItIs =
        found instanceof Target && sameSize(found, size) && (!overBlack || pictures.isOpaque(source));
      // The last picture must outlast its source, since the next frame may read it as `backbuffer`.
      if (isAsItIs && holding === undefined) return found;
      const shape = { size, format: finalFormat, holding };
      buffer ??= new LayerBuffer(gpu, shape);
      buffer.fit(shape);
      const { front } = buffer;
      const picture = found ?? textures.black;
      const state = (): string => [fit, overBlack, picture.version, front.version].join();
      if (drawn === state()) return front;
      if (!found) front.clear(overBlack ? 1 : 0);
      else if (isAsItIs) found.copyTo(front);
      else {
        const scale = scaleOf(fit, picture, size);
        const pixel = [scale[0] / size.width, scale[1] / size.height] as const;
        const shrink = Math.max(pixel[0] * picture.width, pixel[1] * picture.height);
        const taps = Math.min(MAX_TAPS, Math.ceil(shrink / 2));
        const uniforms = { picture, scale, pixel: [...pixel], taps, overBlack: Number(overBlack) };
        drawPass(gpu, { frag: clipShader(taps > 1) }, front, uniforms);
      }
      drawn = state();
      return front;
    },
    destroy: () => buffer?.destroy(),
  };
}
