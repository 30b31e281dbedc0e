import { expect, test } from 'vitest';
import { BAD, defer, fill, GREEN, RED, RGB, startShow } from '../support/index.ts';
import { COPY, MOVING } from './support/shaders.ts';
import { lineAfter, linesWith, waitForChanges } from './support/watching.ts';

test('through two broken saves the picture keeps moving, and the newest error shows', async () => {
  const show = await startShow({ files: { 'a.glsl': MOVING }, args: ['a.glsl'] });
  await waitForChanges(show);
  for (const name of ['first_typo', 'second_typo']) {
    const error = await lineAfter(show, () => show.save('a.glsl', fill(name)), /^a\.glsl:4:\d+: /);
    expect(error).toContain(name);
    await show.waitForLine(`colour = vec4(${name}, 1.0);`);
    await waitForChanges(show);
  }
  expect(show.stdout).toBe('');
});

test('the window shows nothing of an error', async () => {
  const show = await startShow({ files: { 'a.glsl': GREEN }, args: ['--debug', 'a.glsl'] });
  await show.waitForColour(RGB.green);
  await lineAfter(show, () => show.save('a.glsl', BAD), /^a\.glsl:4:/);
  await show.nextStats();
  expect(show.screen.capture().colours()).toEqual([RGB.green]);
});

test('a typo in an include is one error, at its own line', async () => {
  const library = (value) => `#version 130\nfloat level() {\n  return ${value};\n}\n`;
  const show = await startShow({
    files: { 'a.glsl': fill('vec3(level(), 0.0, 0.0)', '#include "lib.glsl"'), 'lib.glsl': library('1.0') },
    args: ['a.glsl'],
  });
  await show.waitForColour(RGB.red);
  await lineAfter(show, () => show.save('lib.glsl', library('1.0 +* 2.0')), /^lib\.glsl:3:/);
  show.save('lib.glsl', library('0.0'));
  await show.waitForColour(RGB.black);
  expect(linesWith(show, /\.glsl:\d+/)).toHaveLength(1);
});

test('a shader that is broken at the start gives black, and is still watched', async () => {
  const show = await startShow({ files: { 'a.glsl': BAD }, args: ['a.glsl'] });
  await show.waitForLine(/^a\.glsl:4:/);
  await show.waitForColour(RGB.black);
  show.save('a.glsl', GREEN);
  await show.waitForColour(RGB.green);
});

test('a layer with no good version passes its input through', async () => {
  const show = await startShow({
    files: { 'a.glsl': RED, 'b.glsl': BAD, 'c.glsl': COPY },
    args: ['a.glsl', 'b.glsl', 'c.glsl'],
  });
  await show.waitForLine(/^b\.glsl:4:/);
  await show.waitForColour(RGB.red);
});

test('an error stays readable while 200 messages a second arrive', async () => {
  const show = await startShow({ files: { 'a.glsl': MOVING }, args: ['a.glsl'] });
  await waitForChanges(show);
  let sent = 0;
  const sender = setInterval(() => show.send(sent++ % 2 ? `${sent % 7} 0.5;` : `nobody ${sent};`), 5);
  defer(() => clearInterval(sender));
  await lineAfter(show, () => show.save('a.glsl', BAD), /^a\.glsl:4:/);
  const from = show.stderr.indexOf('a.glsl:4:');
  const sentBefore = sent;
  await show.until(() => sent > sentBefore + 400);
  expect(show.stderr.slice(from).split('\n').length).toBeLessThan(15);
});
