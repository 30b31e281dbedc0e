import { basename, resolve, sep } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  frameNumber,
  framePath,
  parseSequence,
  savedSequence,
} from '../../src/media/output/file-sequence.ts';

test.each([
  ['/out/f_%05d.png', '/out/f_00012.png'],
  ['/out/%d.png', '/out/12.png'],
  ['/out/f%3d.png', '/out/f012.png'],
  ['/100%d/50%%d_%02d.png', '/100%d/50%d_12.png'],
  ['/out/100% é.png', '/out/100% é.png'],
])('frame 12 of %s is %s', (pattern, path) => {
  expect(framePath(parseSequence(pattern, 'png'), 12)).toBe(resolve(path));
});

test.each([
  ['name_%06d', false, '/set/name_000007.jpg'],
  ['name', false, '/set/name_00007.jpg'],
  ['v1.2', true, '/set/v1.2_00007.tga'],
  ['shot%d.jpg', false, '/set/shot7.jpg'],
  ['night/a_%02d', true, '/set/night/a_07.tga'],
])('--save-file %s (TGA: %s) saves frame 7 as %s', (name, tga, path) => {
  expect(framePath(savedSequence('/set', name, tga), 7)).toBe(resolve(path));
});

test('patterns that cannot be meant are refused', () => {
  expect(() => parseSequence('%d_%d.png', 'png')).toThrow('more than one place');
  expect(() => parseSequence('%0999999999d.png', 'png')).toThrow('at most 20');
});

test.each(['f_12.png', 'f_000012.png', 'f_00012.jpg', 'g_00012.png', 'f_0001x.png', 'f_.png'])(
  '%s is no frame of f_%%05d.png',
  (name) => {
    expect(frameNumber(parseSequence('f_%05d.png', 'png'), name)).toBeUndefined();
  },
);

test('any text can stand around the number, and the number is found again', () => {
  const text = fc.string({ unit: fc.constantFrom(...'%d05 .$é(\\-_'.replace(sep, '')) });
  const escaped = (part) => part.replaceAll('%', '%%');
  fc.assert(
    fc.property(text, text, fc.nat(9), fc.nat(), (before, after, digits, number) => {
      const sequence = parseSequence(`/out/${escaped(before)}%0${digits}d${escaped(after)}.png`, 'png');
      const name = basename(framePath(sequence, number));
      expect(name).toBe(`${before}${String(number).padStart(digits, '0')}${after}.png`);
      expect(frameNumber(sequence, name)).toBe(number);
    }),
    { seed: 8 },
  );
});
