import { expect, test } from 'vitest';
import { formatDuration, Progress } from '../../src/cli/progress.ts';

function progressOn(stream) {
  const written = [];
  let now = 0;
  const progress = new Progress({ ...stream, write: (text) => written.push(text) }, () => now);
  progress.begin('Rendering', 1000);
  const update = (ms, done) => {
    now = ms;
    progress.update(done);
  };
  return { progress, update, written };
}

test('a terminal gets a bar with the rate and the time left', () => {
  const { progress, update, written } = progressOn({ isTTY: true, columns: 100 });
  update(25_000, 250);
  update(25_010, 251);
  progress.clear();
  const bar = '█'.repeat(6) + '░'.repeat(18);
  expect(written).toEqual([`\r\x1b[KRendering ${bar} 250/1000 frames, 10.0 fps, 1:15 left`, '\r\x1b[K']);
});

test.each([20, 50, 60])('the line never wraps in %i columns', (columns) => {
  const { update, written } = progressOn({ isTTY: true, columns });
  update(25_000, 250);
  expect(written[0].replace('\r\x1b[K', '').length).toBeLessThan(columns);
});

test('a log gets a plain line now and then', () => {
  const { progress, update, written } = progressOn({});
  for (let second = 1; second <= 15; second++) update(second * 1000, second * 20);
  progress.clear();
  expect(written).toEqual(['Rendering 200/1000 frames, 20.0 fps, 0:40 left\n']);
});

test('durations read as on a clock', () => {
  expect([7, 59.7, 3723].map(formatDuration)).toEqual(['0:07', '1:00', '1:02:03']);
});
