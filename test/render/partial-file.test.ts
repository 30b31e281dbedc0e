import { readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { PartialFile, prepareFolder } from '../../src/media/output/partial-file.ts';
import { RunningProcess, tempDir } from '../support/index.ts';

test('a file that appeared meanwhile is replaced only when that was asked for', () => {
  const dir = tempDir({ 'a.png': 'old' });
  const partial = new PartialFile(dir);
  partial.write([Buffer.from('n'), Buffer.from('ew')]);
  expect(() => partial.publish(join(dir, 'a.png'), false)).toThrow('exists');
  expect(readFileSync(join(dir, 'a.png'), 'utf8')).toBe('old');
  partial.publish(join(dir, 'a.png'), true);
  expect(readFileSync(join(dir, 'a.png'), 'utf8')).toBe('new');
  expect(readdirSync(dir)).toEqual(['a.png']);
});

test('partial files are cleared away only once their writer has gone', async () => {
  const ended = new RunningProcess('true', []);
  await ended.ended;
  const dir = tempDir();
  const ours = basename(new PartialFile(dir).path);
  const killed = ours.replace(`-${process.pid}-`, `-${ended.pid}-`);
  const [otherMachine, lastWeek] = [0, 1].map((count) => `.glisten-00000000-${ended.pid}-${count}.part`);
  for (const name of [ours, killed, otherMachine, lastWeek, '.mine.part']) writeFileSync(join(dir, name), '');
  const then = new Date(Date.now() - 7 * 24 * 3600e3);
  for (const name of [lastWeek, '.mine.part']) utimesSync(join(dir, name), then, then);

  await prepareFolder(dir);
  expect(readdirSync(dir).sort()).toEqual([ours, otherMachine, '.mine.part'].sort());
});
