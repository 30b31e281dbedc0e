import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { bundled } from '../../src/paths.ts';
import { fill, type Image, RGB, render } from '../support/index.ts';
import { flashesPerSecond } from './flashes.ts';

const FPS = 30;
const SMALL = ['--size', '64x48'];
const TUNE = ['--audio', bundled('shaders', 'tune.bytebeat')];
/** Long enough for two bars, from a point where the beat has been found. */
const PASSAGE = [...TUNE, ...SMALL, '--fps', `${FPS}`, '--start', '8', '--duration', '4', '--jobs', '1'];

const inside = (folder: string) =>
  readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));
const effect = (name: string) => bundled('shaders', 'effects', `${name}.glsl`);

function layersOf(scene: string): string[] {
  const path = bundled('shaders', 'scenes', scene);
  return statSync(path).isDirectory() ? inside(path) : [path];
}

/** The mean difference between two pictures, from 0 to 255. */
function difference(a: Image, b?: Image): number {
  return a.data.reduce((sum, value, at) => sum + Math.abs(value - (b?.data[at] ?? value)), 0) / a.data.length;
}

describe('the flash meter', () => {
  const measure = async (brightness: string) => {
    const files = { 'a.glsl': fill(`vec3(${brightness})`, 'uniform float time;') };
    const { frames } = await render({ files, args: ['--fps', `${FPS}`, '--duration', '2', 'a.glsl'] });
    return flashesPerSecond(frames, FPS);
  };

  test('counts a strobe, even in one corner, but not a faint flicker', async () => {
    expect(await measure('fract(time * 5.0) < 0.4 && gl_FragCoord.x < 8.0 && gl_FragCoord.y < 8.0')).toBe(5);
    expect(await measure('0.3 + 0.1 * fract(time * 5.0)')).toBe(0);
  });
});

describe.for(readdirSync(bundled('shaders', 'scenes')))('the scene %s', (scene) => {
  test('has a picture on its first frame, and moves in silence', async () => {
    const { image, frames } = await render({
      args: [...SMALL, '--fps', '1', '--frames', '2', ...layersOf(scene)],
    });
    expect(image.colours().filter((colour) => Math.max(...colour) > 100).length).toBeGreaterThan(50);
    expect(difference(image, frames[1])).toBeGreaterThan(1);
  });

  test('follows the music, and flashes at most three times a second', async () => {
    const { frames } = await render({ args: [...PASSAGE, ...layersOf(scene)] });
    expect(flashesPerSecond(frames, FPS)).toBeLessThanOrEqual(3);
    const still = await render({
      args: [...PASSAGE, '--range', '10-10', '--set', 'punch=0', ...layersOf(scene)],
    });
    expect(difference(still.image, frames[9])).toBeGreaterThan(1);
  });
});

describe.for([
  ['trails', 'trails'],
  ['kaleidoscope', 'mirrors'],
  ['glitch', 'glitch'],
  ['waveform', 'waveform'],
])('the effect %s', ([name = '', knob]) => {
  test(`changes the picture without strobing, and passes it through at ${knob} 0`, async () => {
    const scene = layersOf('4-bauhaus.glsl');
    const twelfth = async (args: string[]) =>
      (await render({ args: [...PASSAGE, '--range', '12-12', ...args] })).image;
    const plain = await twelfth(scene);
    const { frames } = await render({ args: [...PASSAGE, ...scene, effect(name)] });
    expect(difference(plain, frames[11])).toBeGreaterThan(1);
    expect(flashesPerSecond(frames, FPS)).toBeLessThanOrEqual(3);
    expect(difference(plain, await twelfth(['--set', `${knob}=0`, ...scene, effect(name)]))).toBe(0);
  });
});

test('a trail outlasts what made it, and then fades to black', async () => {
  const files = { 'flash.glsl': fill('vec3(time < 0.01)', 'uniform float time;') };
  const { frames } = await render({
    files,
    args: ['--fps', '5', '--frames', '26', 'flash.glsl', effect('trails')],
  });
  expect(frames[1]?.centre[0]).toBeGreaterThan(60);
  expect(frames.at(-1)?.colours()).toEqual([RGB.black]);
});
