// What mapping, NDI and the flash limiter each leave of the frame rate, with no cap. `--seconds 2 --rounds 3`
import { setTimeout as sleep } from 'node:timers/promises';
import { buildNdiStandIn } from '../test/outputs/ndi-stand-in.ts';
import { scoped, startShow } from '../test/support/index.ts';
import { FRAME_COLOUR, interleavedMedians, measureFrameRate, numberFlags, report } from './support/index.ts';
import { lightShader, raymarcher } from './support/workloads.ts';

const { seconds, rounds } = numberFlags({ seconds: 2, rounds: 3 });
const SIZE = { width: 1280, height: 720 };
/** The standby stage starts meanwhile. */
const WARM_UP_MS = 2000;

const SLICE = 'corners: [[0, 0], [1, 0.02], [1, 0.97], [0, 1]], feather: { right: 0.18 }';
const half = (x: number): string =>
  `{ window: [${x * SIZE.width}, 0, 640, 720], slices: [{ crop: [${x}, 0, 0.5, 1], ${SLICE} }] }`;

/** What each adds to the show file. */
const CASES: Record<string, string> = {
  plain: '',
  'one feathered slice': `outputs: [{ slices: [{ ${SLICE} }] }]`,
  'two windows of half the width': `options: { size: 1280x720 }\noutputs: [${half(0)}, ${half(0.5)}]`,
  'NDI, to a stand-in that encodes nothing': 'options: { ndi: bench }',
  'the limiter, at rest': 'values: { limit-flashes: true }',
  'the limiter, on a strobe': 'values: { limit-flashes: true, layers/a/uniforms/strobe: 1 }',
};

/** The frame's number takes the place of the stamp, far enough from the strobe for the limiter to leave it. */
const counted = (shader: string): string =>
  shader
    .replace('void main() {', 'uniform int frame;\nuniform float strobe;\nvoid draw() {')
    .concat(`void main() {
  draw();
  colour.rgb *= 1.0 - strobe * step(0.15, max(uv.x, uv.y)) * step(0.5, fract(time * 5.0));
  if (max(uv.x, uv.y) < 0.03) colour.rgb = ${FRAME_COLOUR};
}`);

await scoped(async () => {
  const env = await buildNdiStandIn();
  for (const [title, shader] of Object.entries({ light: lightShader(), heavy: raymarcher() })) {
    const measure = (lines: string) => (): Promise<number> =>
      scoped(async () => {
        const files = { 'a.glsl': counted(shader), 'show.yaml': `version: 1\nlayers: [a.glsl]\n${lines}` };
        const show = await startShow({
          files,
          env,
          size: SIZE,
          args: ['--fps', '0', '--trust', 'show.yaml'],
        });
        await show.waitForLine(/Playing/);
        await sleep(WARM_UP_MS);
        return measureFrameRate(show.screen, seconds, 8, SIZE.height - 8);
      });
    const cases = Object.entries(CASES).map(([name, lines]) => [name, measure(lines)]);
    const { plain = 0, ...others } = await interleavedMedians<string>(rounds, Object.fromEntries(cases));
    report(`Frame rate, 1280x720, a ${title} shader`, [
      { name: 'plain', value: plain, unit: 'fps' },
      ...Object.entries(others).map(([name, value]) => ({ name, value: value / plain, unit: 'x plain' })),
    ]);
  }
});
