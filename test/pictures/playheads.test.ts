import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resolveShow } from '../../src/engine/document/document.ts';
import { ShowFile } from '../../src/engine/document/show-file.ts';
import { showOf } from '../document/support.ts';
import { GREEN, tempDir } from '../support/index.ts';
import { naming } from './rigs.ts';

/** A show in which each .mov is a clip of 4 seconds. */
function clipsOf(text: string) {
  const rig = showOf(`version: 1\n${text}`);
  const { show } = rig;
  for (const slot of show.slots().filter(({ path }) => path.endsWith('.mov')))
    show.setVersion(slot, { ...show.versionOf(slot), clip: { path: slot.path, seconds: 4 } });
  rig.frameAt(0);
  const at = (clock: number, key = 'layers/a') => rig.frameAt(clock).sources[key].position;
  return {
    ...rig,
    at,
    secondsAt: (...clocks: number[]) => clocks.map((clock) => Number(at(clock).seconds.toFixed(2))),
  };
}

test('speed bends the playhead and never makes it jump, and position does', () => {
  const { send, secondsAt, at } = clipsOf('layers: [a.mov]');
  expect(secondsAt(1)).toEqual([1]);
  send('layers a speed -2');
  expect(secondsAt(1, 1.25, 2)).toEqual([1, 0.5, -1]);
  send('layers a position 0.5');
  expect(secondsAt(3, 3.5)).toEqual([2, 1]);
  send('layers a position 0.5');
  expect(at(4)).toEqual({ seconds: 2, rate: -2 });
});

test('played once, it stays on its last picture, and leaves it as soon as it is reversed', () => {
  const { send, secondsAt, at } = clipsOf('layers: [a.mov]');
  secondsAt(9);
  send('layers a loop 0');
  expect(secondsAt(9, 10)).toEqual([1, 2]);
  expect(at(100)).toEqual({ seconds: 3.998, rate: 0 });
  send('layers a speed -1');
  expect(secondsAt(100, 101, 200)).toEqual([4, 3, 0]);
});

test('with beats it follows the tempo, and without a tempo it has its own length', () => {
  const { send, secondsAt, at } = clipsOf('layers: [{ file: a.mov, beats: 2 }]');
  expect(secondsAt(1)).toEqual([1]);
  send('bpm 120');
  expect(secondsAt(1, 1.5, 1001)).toEqual([1, 3, 4001]);
  send('bpm 60');
  expect(at(1002).rate).toBe(2);
});

test('an LFO on position holds the playhead', () => {
  const { send, secondsAt } = clipsOf(
    'layers: [a.mov]\nbindings: [{ from: lfo/triangle, beats: 4, to: layers/a/position }]',
  );
  send('bpm 60');
  const [first, ...later] = secondsAt(0, 4, 8, 10);
  expect(later).toEqual([first, first, expect.closeTo(4 - first, 1)]);
});

test('a clip starts as its scene comes in, and is idle while that is away, the nearest first', () => {
  const { send, frameAt, at } = clipsOf(
    'scenes: [a.mov, b.mov, c.mov, { layers: [{ file: d.mov, position: 0.25 }] }]',
  );
  expect(Object.values(frameAt(5).sources).map(({ path, position }) => [path, position])).toEqual([
    ['a.mov', { seconds: 5, rate: 1 }],
    ['b.mov', { seconds: 0, rate: 0, idle: true }],
    ['d.mov', { seconds: 1, rate: 0, idle: true }],
    ['c.mov', { seconds: 0, rate: 0, idle: true }],
  ]);
  send('scene d');
  expect([6, 7].map((clock) => at(clock, 'scenes/d/layers/d').seconds)).toEqual([1, 2]);
  send('scene a');
  expect(at(8, 'scenes/a/layers/a').seconds).toBe(0);
});

test("only a clip has a clip's parameters, and its blend is normal", () => {
  const { show, send, warnings } = clipsOf('layers: [a.mov, b.glsl]');
  const valuesOf = (layer: string) =>
    Object.fromEntries(
      show.params
        .settings(layer)
        .flatMap(({ address, value, uniform }) => (uniform ? [] : [[address.split('/')[2], value]])),
    );
  expect(valuesOf('layers/a')).toMatchObject({
    blend: 'normal',
    fit: 'fit',
    speed: 1,
    position: 0,
    beats: 0,
    loop: true,
  });
  expect(valuesOf('layers/b')).toEqual({ enabled: true, opacity: 1, blend: 'replace' });
  send('layers b speed 2');
  expect(warnings).toEqual([expect.stringMatching(/only a clip has speed.*layers\/b\/uniforms\/speed/)]);
});

test("a show file's folder has clips as scenes, but for the textures; --scenes has none", () => {
  const dir = tempDir({
    'set/1 wall.glsl': naming('Bricks 1.2.png'),
    'set/2 smoke.MOV': '',
    'set/3 plain.glsl': `// Looks like 2 smoke.MOV\n${GREEN}`,
    'set/4 both/a.glsl': GREEN,
    'set/4 both/b.gif': '',
    'set/5 broken.fs': '/*{ "IMPORTED": { "a": { "PATH": "pictures/a.jpg" } ',
    'set/pictures/a.jpg': '',
    'set/Bricks 1.2.png': '',
    'set/logo.png': '',
    'set/._2 smoke.MOV': '',
  });
  const scenesOf = (text: string, scenesFolder?: string) => {
    const file = new ShowFile(join(dir, 'show.yaml'), Buffer.from(`version: 1\n${text}`));
    const { document } = resolveShow({
      file,
      document: file.document,
      additions: { layers: [], scenesFolder },
    });
    return document.scenes.map(({ name, layers }) => `${name}:${layers.length}`);
  };
  expect(scenesOf('scenes: set\nlayers: [set/logo.png]')).toEqual([
    '1 wall:1',
    '2 smoke:1',
    '3 plain:1',
    '4 both:2',
    '5 broken:1',
  ]);
  expect(scenesOf('', join(dir, 'set'))).toEqual(['1 wall:1', '3 plain:1', '4 both:1', '5 broken:1']);
});
