import { availableParallelism } from 'node:os';
import { expect, test } from 'vitest';
import { parseRender } from '../../src/cli/render-flags.ts';
import { chooseJobs } from '../../src/engine/render/jobs.ts';
import { bundled } from '../../src/paths.ts';

const LONG = {
  frames: 600,
  size: { width: 1280, height: 720 },
  hasFeedback: false,
  hasCamera: false,
  drawsOnCpu: true,
};
const jobsFor = (work, ...flags) =>
  chooseJobs(
    parseRender([bundled('shaders', 'effects', 'glitch.glsl'), ...flags]),
    { ...LONG, ...work },
    () => {},
  );

test('a long sequence on software GL gets a second job', () => {
  expect(jobsFor({})).toBe(Math.min(2, availableParallelism()));
});

test.each([
  { frames: 60 },
  { size: { width: 7680, height: 4320 } },
  { hasFeedback: true },
  { hasCamera: true },
  { drawsOnCpu: false },
])('one job draws with %j', (work) => {
  expect(jobsFor(work)).toBe(1);
});

test('--jobs is obeyed, up to one for each frame, but not for a video', () => {
  expect(jobsFor({ drawsOnCpu: false }, '--jobs', '5')).toBe(5);
  expect(jobsFor({ frames: 3 }, '--jobs', '5')).toBe(3);
  expect(jobsFor({}, '--jobs', '5', '--out', 'a.mp4')).toBe(1);
});
