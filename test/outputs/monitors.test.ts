import { expect, test } from 'vitest';
import { grab, openTwoMonitors, PRIMARY, SECONDARY } from '../live/support/two-monitors.ts';
import { fill, Glisten, RGB, runOk, signal, tempDir } from '../support/index.ts';

const HALVES = fill(
  'gl_FragCoord.x < resolution.x / 2.0 ? vec3(1, 0, 0) : vec3(0, 0, 1)',
  'uniform vec2 resolution;',
);
const SHOW = `version: 1
options: { size: 64x32, fps: 4 }
layers: [a.glsl]
outputs:
  - { monitor: 2, slices: [{ crop: [0, 0, 0.5, 1] }] }
  - { monitor: 3, slices: [{ crop: [0.5, 0, 0.5, 1] }] }
`;
const THIRD = { x: SECONDARY.x + SECONDARY.width, width: 400, height: 300 };

test('each projector gets its own output, and gets it back, whichever comes and goes', async () => {
  const display = await openTwoMonitors();
  const xrandr = (words: string) => runOk('xrandr', words.split(' '), display);
  async function plugIn(output: string, { x, width, height }) {
    await xrandr(`--addmode ${output} ${width}x${height}`);
    await xrandr(`--output ${output} --mode ${width}x${height} --pos ${x}x0`);
    await xrandr('--query');
  }
  const colourOf = async ({ x, width, height }) => (await grab(display)).pixel(x + width - 1, height - 1);
  const expectOn = (monitor, colour) =>
    expect.poll(() => colourOf(monitor), { interval: 500 }).toEqual(colour);
  const cwd = tempDir({ 'a.glsl': HALVES, 'show.yaml': SHOW });
  const show = new Glisten(['--primary-res', '160x120', 'show.yaml'], { cwd, env: display.env });

  await show.waitForLine(/no monitor 3/);
  await expectOn(SECONDARY, RGB.red);
  await xrandr('--newmode 400x300 10 400 420 440 500 300 310 320 333');
  await plugIn('DUMMY2', THIRD);
  await expectOn(THIRD, RGB.blue);

  // The third monitor is now the second, and a new stage must not give it the other's picture.
  await xrandr('--output DUMMY1 --off');
  await show.waitForLine(/DUMMY1 is gone/);
  const stage = await show.pidOf('stage');
  await expectOn(THIRD, RGB.blue);
  signal(stage, 'SIGKILL');
  await show.pidOf('stage', stage);
  await expectOn(THIRD, RGB.blue);

  await plugIn('DUMMY1', SECONDARY);
  await expectOn(SECONDARY, RGB.red);
  await expectOn(THIRD, RGB.blue);
  expect([RGB.red, RGB.blue]).not.toContainEqual(await colourOf(PRIMARY));
  expect(show.stderr.match(/no monitor|is gone/g)).toHaveLength(2);
});
