import { expect, it } from 'vitest';
import { Mouse } from '../../src/engine/show/pointer.ts';

const SIZE = { width: 200, height: 100 };

function frameAfter(pointer, ...moves) {
  for (const [x, y, buttons] of moves) pointer.apply({ type: 'pointer', x, y, buttons });
  pointer.advance();
  return pointer.shadertoy(SIZE);
}

it("follows Shadertoy's rules through a hover, a press, a drag and a release", () => {
  const pointer = new Mouse();
  expect(frameAfter(pointer, [0.9, 0.9, 0])).toEqual([0, 0, 0, 0]);
  expect(frameAfter(pointer, [0.25, 0.5, 1])).toEqual([50, 50, 50, 50]);
  expect(frameAfter(pointer, [0.5, 0.75, 1])).toEqual([100, 75, 50, -50]);
  expect(frameAfter(pointer, [0.5, 0.75, 0], [1, 1, 0])).toEqual([100, 75, -50, -50]);
  expect(pointer.pixels(SIZE)).toEqual([200, 100]);
});

it('shows a click that falls between two frames', () => {
  const pointer = new Mouse();
  expect(frameAfter(pointer, [0.5, 0.5, 1], [0.5, 0.5, 0])).toEqual([100, 50, 100, 50]);
  expect(frameAfter(pointer)).toEqual([100, 50, -100, -50]);
});
