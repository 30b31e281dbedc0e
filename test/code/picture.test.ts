import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BAD, fill, isNear, RGB, render, startShow, tempDir } from '../support/index.ts';

const SIZE = ['--size', '320x180'];
const luminance = ([red, green, blue]) => (0.2126 * red + 0.7152 * green + 0.0722 * blue) / 255;
/** The keywords' pink, which no picture here has. */
const hasCode = (image) => image.colours().some((colour) => isNear(colour, [255, 135, 184], 40));
const withKeyword = (colour) => fill(colour, 'uniform float unused;');

test('the code has a dark backing on a white picture, and stays out of the backbuffer', async () => {
  // Once it has been white, any other colour in the backbuffer turns the whole picture blue.
  const watcher = `uniform sampler2D backbuffer;
uniform float time;
void main() {
  bool isMarked = time > 0.0 && texture2D(backbuffer, vec2(0.1, 0.85)).r < 0.9;
  gl_FragColor = isMarked ? vec4(0, 0, 1, 1) : vec4(1.0);
}`;
  const args = ['a.glsl', '--show-code', '--backbuffer', '--frames', '3', ...SIZE];
  const { frames } = await render({ files: { 'a.glsl': watcher }, args });
  expect(luminance(frames[0].pixel(32, 27))).toBeLessThan(0.6);
  expect(Math.min(...frames[0].colours().map(luminance))).toBeLessThan(0.25);
  expect([hasCode(frames[2]), frames[2].pixel(318, 178)]).toEqual([true, RGB.white]);
});

test('only text that passed is shown, and a replay draws it again, or leaves it out', async () => {
  const take = join(tempDir(), 'take');
  const show = await startShow({
    files: { 'a.glsl': withKeyword('vec3(0.0, 0.0, 1.0)') },
    args: ['a.glsl', '--record', take, '--fps', '10'],
    size: { width: 320, height: 180 },
  });
  await show.waitForColour(RGB.blue, { x: 318, y: 178 });
  show.send('glisten code 1;');
  await show.until(() => hasCode(show.screen.capture()));
  const before = show.screen.capture();
  show.save('a.glsl', BAD);
  await show.waitForLine('a.glsl:4');
  expect(show.screen.capture().data.equals(before.data)).toBe(true);
  show.send('glisten master 0.9;');
  await show.waitForColour([0, 0, 230], { x: 318, y: 178 });
  await show.stop();

  const replay = async (...flags) =>
    (await render({ args: ['--replay', take, '--fps', '4', ...flags] })).frames;
  const shown = await replay('--size', '640x360', '--show-code');
  expect([hasCode(shown[0]), shown[0].width]).toEqual([true, 640]);
  expect((await replay(...SIZE, '--hide-code')).filter((frame) => frame.colours().length > 1)).toHaveLength(
    0,
  );
});
