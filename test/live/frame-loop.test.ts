import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fill, Image, RED, RGB, signal, startShow } from '../support/index.ts';
import { AS_GPU, PATHS, spyOnDriver } from './support/driver.ts';
import { COPY, MOVING, runaway, SHOW_RESOLUTION } from './support/shaders.ts';
import { lineAfter, linesWith, waitForChanges } from './support/watching.ts';

const BLOCKING = /^(Finish|GetError|GetIntegerv|CheckFramebufferStatus|.*:waiting)$/;

test.each(PATHS)(
  'on %s, a steady frame of three layers that is being saved waits once, for a fence',
  async (_, env) => {
    const spy = spyOnDriver();
    const show = await startShow({
      files: { 'a.glsl': MOVING, 'b.glsl': COPY, 'c.glsl': COPY },
      args: ['--fps', '10', '--set', 'm0=0.4', '--save', '--save-dir', 'out', 'a.glsl', 'b.glsl', 'c.glsl'],
      env: { ...env, ...spy.env },
    });
    await show.until(() => spy.frames().length >= 26);
    await show.stop();
    const frames = spy.frames();
    expect(frames[0]).toContain('Finish');
    for (const calls of frames.slice(14, 26)) {
      // A busy machine may need more than one wait for the same fence.
      const blocking = calls.filter((call, at) => BLOCKING.test(call) && call !== calls[at - 1]);
      expect(blocking).toEqual(['ClientWaitSync:waiting']);
      expect(calls.filter((call) => call === 'DrawArrays')).toHaveLength(3);
      expect(calls.includes('BeginQuery')).toBe(env === AS_GPU);
      // On a GPU it is the fence of the frame before, so the engine goes on while this one is drawn.
      expect(calls.indexOf('ClientWaitSync:waiting') < calls.indexOf('DrawArrays')).toBe(env === AS_GPU);
    }
    const formats = new Set(frames.flat().filter((call) => call.startsWith('format:')));
    // 1908 and 80e1 are RGBA and BGRA.
    expect([...formats].every((format) => /1908|80e1/.test(format))).toBe(env === AS_GPU);
    const saved = await Image.read(join(show.dir, 'out', readdirSync(join(show.dir, 'out')).sort()[5]));
    for (const [x, y] of [
      [0, 0],
      [159, 0],
    ]) {
      const [red, green, blue] = saved.pixel(x, y);
      expect([red < 30, Math.abs(green - 102) < 4, blue < 4]).toEqual([true, true, true]);
    }
  },
);

test('a driver that takes 3 s over the first draw of a program does not cost a good save its place', async () => {
  const { env } = spyOnDriver({ firstDrawMs: 3000 });
  const show = await startShow({ files: { 'a.glsl': RED }, args: ['a.glsl'], env: { ...env, ...AS_GPU } });
  await show.waitForColour(RGB.red);
  const stage = await show.pidOf('stage');
  show.save('a.glsl', fill('slowly', 'const vec3 slowly = vec3(0.0, 1.0, 0.0);'));
  await show.waitForColour(RGB.green);
  expect(show.pids('stage')).toEqual([stage]);
  expect(linesWith(show, /refused|taken off|new stage/)).toEqual([]);
});

test('on a GPU, a layer that hangs long after it was new is found among the others', async () => {
  const swap = COPY.replace('.rgb', '.grb');
  const show = await startShow({
    files: { 'a.glsl': RED, 'trap.glsl': runaway({ condition: 'm0 > 0.5' }), 'c.glsl': swap },
    args: ['a.glsl', 'trap.glsl', 'c.glsl'],
    size: { width: 320, height: 240 },
    env: AS_GPU,
  });
  await show.waitForColour(RGB.blue);
  expect(await lineAfter(show, () => show.send('m0 1;'), /\.glsl/)).toMatch(/^trap\.glsl: taken off stage/);
  await show.waitForColour(RGB.green);
});

test('the standby takes over from a stage that is killed, and another follows it', async () => {
  const show = await startShow({ files: { 'a.glsl': MOVING }, args: ['a.glsl'] });
  await waitForChanges(show);
  const [stage, standby] = [await show.pidOf('stage'), await show.pidOf('standby')];
  signal(stage, 'SIGKILL');
  expect(await show.pidOf('stage', stage)).toBe(standby);
  await waitForChanges(show);
  await show.pidOf('standby', standby);
});

test('a scale that the GPU cannot hold gets one message with the cause, and the shader plays', async () => {
  const show = await startShow({
    files: { 'a.glsl': SHOW_RESOLUTION },
    args: ['--debug', '--primary-res', '5000x10', '--scale', '4', 'a.glsl'],
  });
  await show.until(() => show.screen.pixel(5, 5)[2] === 0 && show.screen.pixel(5, 5)[0] === 255);
  await show.nextStats();
  expect(linesWith(show, /20000x40.*Lower --scale/)).toHaveLength(1);
  expect(linesWith(show, /^a\.glsl|new stage/)).toEqual([]);
});
