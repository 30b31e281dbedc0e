import { expect, test } from 'vitest';
import { treeCpuSeconds } from '../../bench/support/usage.ts';
import { BAD, BLUE, GREEN, RED, RGB, runGlisten, signal, startShow, tempDir } from '../support/index.ts';
import { MOVING, runaway } from './support/shaders.ts';
import { lineAfter, linesWith, waitForChanges } from './support/watching.ts';

const size = { width: 640, height: 360 };
const REFUSAL = /^a\.glsl: refused/;

test.each([
  ['a loop whose counter never changes', runaway({ weight: 4 })],
  ['a loop that hangs even a tiny draw', runaway({ weight: 400 })],
])('%s is refused, and never reaches the stage', async (_name, shader) => {
  const show = await startShow({ files: { 'a.glsl': MOVING }, args: ['a.glsl'], size });
  await waitForChanges(show);
  const stage = await show.pidOf('stage');
  await lineAfter(show, () => show.save('a.glsl', shader), REFUSAL);
  await waitForChanges(show);
  expect(show.screen.pixel()[2]).toBe(0);
  show.save('a.glsl', GREEN);
  await show.waitForColour(RGB.green);
  expect(show.pids('stage')).toEqual([stage]);
});

test('a shader far too slow for the stage is refused with the estimate', async () => {
  const show = await startShow({
    files: { 'a.glsl': RED },
    args: ['--fps', '10', 'a.glsl'],
    size: { width: 1920, height: 1080 },
  });
  await show.waitForColour(RGB.red);
  const refusal = await lineAfter(show, () => show.save('a.glsl', runaway({ weight: 1 })), REFUSAL);
  expect(refusal).toMatch(/estimated [\d.]+ m?s at 1920x1080/);
  expect(show.screen.pixel()).toEqual(RGB.red);
});

test('the audition draws with the current values', async () => {
  const shader = runaway({ condition: 'm0 > 0.5' });
  const show = await startShow({ files: { 'a.glsl': MOVING }, args: ['a.glsl'], size });
  await waitForChanges(show);
  const stage = await show.pidOf('stage');
  show.send('m0 1;');
  await show.until(() => show.screen.pixel()[1] === 255);
  await lineAfter(show, () => show.save('a.glsl', shader), REFUSAL);
  show.send('m0 0;');
  await show.until(() => show.screen.pixel()[1] === 0);
  show.save('a.glsl', `${shader}\n`);
  await show.waitForColour(RGB.blue);
  expect(show.pids('stage')).toEqual([stage]);
});

test('a newer save cancels one that is still being tried', async () => {
  const show = await startShow({ files: { 'a.glsl': RED }, args: ['a.glsl'], size });
  await show.waitForColour(RGB.red);
  show.save('a.glsl', BLUE);
  await show.waitForColour(RGB.blue);
  const audition = await show.pidOf('audition');
  const idle = treeCpuSeconds(audition);
  show.save('a.glsl', runaway({ weight: 400 }));
  await show.until(() => treeCpuSeconds(audition) > idle + 0.2, { what: 'the audition to be busy' });
  show.save('a.glsl', GREEN);
  await show.waitForColour(RGB.green);
  expect(linesWith(show, REFUSAL)).toEqual([]);
});

test('a runaway shader does not hang the start', async () => {
  const show = await startShow({
    files: { 'a.glsl': RED, 'b.glsl': runaway() },
    args: ['a.glsl', 'b.glsl'],
    size,
  });
  await show.waitForLine(/^b\.glsl/);
  await show.waitForColour(RGB.red);
  show.save('b.glsl', GREEN);
  await show.waitForColour(RGB.green);
});

test.each(['SIGKILL', 'SIGSTOP'])(
  'an idle audition that gets %s is replaced, and no save is lost',
  async (name) => {
    const show = await startShow({ files: { 'a.glsl': RED }, args: ['a.glsl'] });
    await show.waitForColour(RGB.red);
    show.save('a.glsl', GREEN);
    await show.waitForColour(RGB.green);
    const audition = await show.pidOf('audition');
    signal(audition, name);
    show.save('a.glsl', MOVING);
    await waitForChanges(show);
    await expect.poll(() => show.pids('audition')).not.toContain(audition);
  },
);

test('check survives runaway shaders, and goes on to the next file', async () => {
  const files = {
    'slow.glsl': runaway({ weight: 4 }),
    'hung.glsl': runaway({ weight: 400 }),
    'bad.glsl': BAD,
    'good.glsl': GREEN,
  };
  const { code, stdout } = await runGlisten(['check', '--json', ...Object.keys(files)], {
    cwd: tempDir(files),
  });
  const results = stdout.trim().split('\n').map(JSON.parse);
  expect(results.map(({ file, ok }) => [file, ok])).toEqual([
    ['slow.glsl', false],
    ['hung.glsl', false],
    ['bad.glsl', false],
    ['good.glsl', true],
  ]);
  expect(results[2].errors).toMatchObject([{ file: 'bad.glsl', line: 4 }]);
  expect(code).toBe(1);
});
