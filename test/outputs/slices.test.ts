import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withChanges } from '../../src/engine/document/write-back.ts';
import { changesOf, mergeChanges } from '../../src/engine/show/changes.ts';
import { type Corners, isConvex, pictureAt, toSlice } from '../../src/protocol/mapping.ts';
import { fileOf, showOf } from '../document/support.ts';

// biome-ignore format: corners
const [SKEWED, CROSSED, CONCAVE, MIRRORED]: Corners[] = [
  [[0.1, 0], [1, 0.2], [1, 0.9], [0, 1]],
  [[0, 0], [1, 1], [1, 0], [0, 1]],
  [[0, 0], [1, 0], [0.3, 0.3], [0, 1]],
  [[1, 0], [0, 0], [0, 1], [1, 1]],
];

test('the homography takes the corners of any convex quad to those of the slice', () => {
  const place = fc.integer({ min: -100, max: 200 }).map((hundredths) => hundredths / 100);
  const corner = fc.tuple(place, place);
  const check = (corners: Corners) => {
    const mapped = corners.flatMap(([x, y]) => {
      const [u, v, w] = toSlice(corners).map(([a, b, c]) => a * x + b * y + c);
      expect(w).toBeGreaterThan(0);
      return [u / w, v / w];
    });
    expect(mapped).toEqual([0, 0, 1, 0, 1, 1, 0, 1].map((value) => expect.closeTo(value, 6)));
  };
  fc.assert(fc.property(fc.tuple(corner, corner, corner, corner).filter(isConvex), check), {
    seed: 1,
    numRuns: 300,
  });
});

test('the pointer is placed in the picture through the slice that it is over', () => {
  const slice = { feather: [0, 0, 0, 0], gamma: 1 };
  // biome-ignore format: corners
  const slices = [
    { ...slice, crop: [0, 0, 1, 1], corners: [[0, 0], [0.5, 0], [0.5, 1], [0, 1]] },
    { ...slice, crop: [0, 0, 0.5, 0.5], corners: [[1, 0], [0.5, 0], [0.5, 1], [1, 1]] },
  ];
  expect(pictureAt(slices, [0.25, 0.25])).toEqual([0.5, 0.25]);
  expect(pictureAt(slices, [0.875, 0.5])).toEqual([0.125, 0.25]);
});

test.each([
  [`slices: [{ corners: ${JSON.stringify(CROSSED)} }]`, /3:\d+.*"corners" cross, bend inwards/],
  [`slices: [{ corners: ${JSON.stringify(CONCAVE)} }]`, /"corners" cross, bend inwards/],
  ['slices: [{ corners: [[0, 0], [0.5, 0], [1, 0], [0, 1]] }]', /lie in a line/],
  ['slices: [{ corners: [[0, 0], [1, 0], [1, 1]] }]', /should be four of \[x, y\]/],
  ['slices: [{ corners: [[0, 0], [1920, 0], [1920, 1080], [0, 1080]] }]', /from -4 to 5/],
  ['slices: [{ crop: [0.5, 0, 1, 1] }]', /goes past the picture/],
  ['slices: [{ feather: { rigth: 0.1 } }]', /Did you mean "right"/],
  ['monitor: 0', /from 1 to 64/],
  ['monitor: 2\n  - monitor: 2', /filled by two outputs/],
])('a show file with %s is refused', (output, message) => {
  expect(() => fileOf(`version: 1\noutputs:\n  - ${output}`)).toThrow(message);
});

const SHOW = `version: 1
layers: [a.glsl]
outputs:
  - monitor: 2  # the left wall
    slices:
      - crop: [0, 0, 0.55, 1]   # with the overlap
        corners: [[0, 0], [1, 0], [1, 1], [0, 1]]  # from Friday
  - monitor: 3
`;

test('a crossed or concave quad is refused, and the last good one stays', () => {
  const { show } = showOf(SHOW);
  for (const corners of [MIRRORED, SKEWED, CROSSED, CONCAVE])
    show.moved.move({ '0/0': corners, '0/1': SKEWED });
  expect(changesOf(show).corners).toEqual({ '0/0': SKEWED });
});

test('moved corners outlast any edit but one to themselves', () => {
  const { show, load } = showOf(SHOW);
  show.moved.move({ '0/0': SKEWED, '1/0': SKEWED });
  load(SHOW.replace('0.55', '0.6'));
  expect(Object.keys(show.moved.corners)).toEqual(['0/0', '1/0']);
  load(SHOW.replace('[1, 1]', '[1, 0.9]'));
  expect(Object.keys(show.moved.corners)).toEqual(['1/0']);
});

test('they are written in place, with the comments kept', () => {
  const [first, second] = [{ '0/0': SKEWED }, { '1/0': MIRRORED }].map((corners) => ({
    values: {},
    presets: {},
    corners,
  }));
  const { text, document } = withChanges(fileOf(SHOW), mergeChanges(first, second));
  expect(document.outputs?.map(({ slices }) => slices?.[0]?.corners)).toEqual([SKEWED, MIRRORED]);
  expect(text).toContain(
    '  - monitor: 2  # the left wall\n    slices:\n      - crop: [0, 0, 0.55, 1]   # with the overlap',
  );
  expect(text).toMatch(/corners: \[\[0.1, 0\], \[1, 0.2\], \[1, 0.9\], \[0, 1\]\] +# from Friday/);
  expect(withChanges(fileOf('version: 1\n'), first).document.outputs).toEqual([
    { slices: [{ corners: SKEWED }] },
  ]);
});
