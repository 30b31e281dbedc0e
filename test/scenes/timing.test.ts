import { expect, test } from 'vitest';
import { fill, RGB } from '../support/index.ts';
import { coloursUntil, SET, startSet } from './support.ts';

const total = ([red, green, blue]) => red + green + blue;

test('a crossfade passes through mixtures, one way, and never dips', async () => {
  const show = await startSet(SET, ['--fade', '3']);
  show.send('glisten scene 2;');
  const seen = await coloursUntil(show, RGB.green);
  const greens = seen.map(([, green]) => green);
  expect(greens.length).toBeGreaterThan(3);
  expect(greens).toEqual(greens.toSorted((a, b) => a - b));
  for (const colour of seen) expect(total(colour)).toBeGreaterThan(250);
});

test('a switch during a crossfade goes on from the mixture on the screen', async () => {
  const show = await startSet(SET, ['--fade', '6']);
  show.send('glisten scene 2;');
  await coloursUntil(show, ([, green]) => green > 30);
  show.send('glisten scene 3;');
  const seen = await coloursUntil(show, RGB.blue);
  expect(seen.some((colour) => colour.every((share) => share > 5))).toBe(true);
  for (const colour of seen) expect(total(colour)).toBeGreaterThan(250);
});

test('blackout cuts, however long the fade, and the set goes on behind it', async () => {
  const show = await startSet(SET);
  show.send('glisten fade 60; glisten blackout 1;');
  const seen = await coloursUntil(show, RGB.black);
  show.send('glisten fade 0; glisten scene 2;');
  await show.nextStats();
  expect(show.screen.pixel()).toEqual(RGB.black);
  show.send('glisten blackout 0;');
  seen.push(...(await coloursUntil(show, RGB.green)));
  for (const colour of seen) expect([RGB.red, RGB.black, RGB.green]).toContainEqual(colour);
});

test.each([
  ['beat', 1],
  ['bar', 4],
])('a switch can wait for the next %s', async (cue, beats) => {
  // Blue keeps the place in the beat or bar at which the green scene was first drawn.
  const green = fill(
    `last.g > 0.5 ? last : vec3(0.0, 1.0, fract(beat / ${beats}.0))`,
    '#define last texture(backbuffer, vec2(0.5)).rgb\nuniform sampler2D backbuffer; uniform float beat;',
  );
  const red = fill(`vec3(1.0, 0.0, m0 * fract(beat / ${beats}.0))`, 'uniform float beat, m0;');
  const files = { 'set/a.glsl': red, 'set/b.glsl': green };
  const show = await startSet(files, ['--backbuffer', '--bpm', `${15 * beats}`]);
  show.send('m0 1;');
  await coloursUntil(show, ([, , place]) => place > 90 && place < 160);
  show.send(`glisten scene 2 ${cue};`);
  const seen = await coloursUntil(show, ([, green]) => green === 255);
  expect(seen.at(-1)[2]).toBeLessThan(64);
});
