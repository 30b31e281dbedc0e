import sharp from 'sharp';
import { type Files, fill } from '../support/index.ts';

export const [LEFT, RIGHT] = [
  [255, 255, 0],
  [0, 255, 255],
];

/** A show that goes through Glisten's own passes: a clip, a blend, the limiter, and a half in each output. */
export async function mappedShow(left: string, right: string): Promise<Files> {
  const green = sharp({ create: { width: 64, height: 32, channels: 3, background: '#00ff00' } });
  return {
    'a.glsl': fill('gl_FragCoord.x < 32.0 ? vec3(1, 0, 0) : vec3(0, 0, 1)'),
    'é green.png': await green.png().toBuffer(),
    'show.yaml': `version: 1
options: { size: 64x32, fps: 10, limit-flashes: true }
layers: [a.glsl, { file: é green.png, blend: add }]
outputs:
  - { ${left}, slices: [{ crop: [0, 0, 0.4, 1] }] }
  - { ${right}, slices: [{ crop: [0.6, 0, 0.4, 1] }] }
`,
  };
}

export const SIDE_BY_SIDE = ['window: [40, 60, 100, 80]', 'window: [160, 60, 100, 80]'];
