// How many shaders of a collection compile, and how many draw a picture that is not flat, per dialect.
//   npx tsx bench/dialects.ts [--out DIR] [--width 128] [--frames 4] [--patience SECONDS] [-I DIR] [FOLDER|FILE...]
import { existsSync, mkdirSync, mkdtempSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { openOfflineAudio } from '../src/audio/offline.ts';
import { Checker, type CheckResult } from '../src/engine/checker.ts';
import { DEFAULT_PICTURE } from '../src/engine/settings.ts';
import { bundled } from '../src/paths.ts';
import { formatDiagnostic } from '../src/shader/diagnostics.ts';
import { findShaders } from './dialects/collection.ts';
import { writeContactSheets } from './dialects/contact-sheet.ts';
import { type Row, report } from './support/index.ts';

const TARGET_PERCENT = 98;
/** Late enough for a fade from black to be over. */
const START_SECONDS = 12.3;
/** Levels out of 255. A picture that varies by no more is flat. */
const FLAT_SPREAD = 4;
/** Something for visualisers to show: a bass line, a tune and some hiss. */
const MUSIC = '(t * (1 + (t >> 11 & 3)) & 127) + (t * (5 + (t >> 10 & 7)) & 63) + (t * t * 0.37 % 61 & 31)';

function isFlat(pixels: Uint8Array): boolean {
  return pixels.every((value, at) => at % 4 === 3 || Math.abs(value - (pixels[at % 4] ?? 0)) <= FLAT_SPREAD);
}

function outcomeOf({ pixels }: CheckResult): 'failed' | 'flat' | 'picture' {
  if (!pixels) return 'failed';
  return isFlat(pixels) ? 'flat' : 'picture';
}

function rowsFor(dialect: string, results: CheckResult[]): Row[] {
  const compiled = results.filter(({ ok }) => ok).length;
  const drawn = results.filter((result) => outcomeOf(result) === 'picture').length;
  const share = (count: number): number => (100 * count) / results.length;
  return [
    {
      name: `${dialect}: ${compiled} of ${results.length} compile`,
      value: share(compiled),
      unit: '%',
      target: { atLeast: TARGET_PERCENT },
    },
    { name: `${dialect}: ${drawn} draw a picture that is not flat`, value: share(drawn), unit: '%' },
  ];
}

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    out: { type: 'string' },
    width: { type: 'string', default: '128' },
    frames: { type: 'string', default: '4' },
    patience: { type: 'string', default: '60' },
    include: { type: 'string', short: 'I', multiple: true, default: [] },
  },
});
const out = values.out ?? mkdtempSync(join(tmpdir(), 'glisten-dialects-'));
const size = { width: Number(values.width), height: Math.round((Number(values.width) * 9) / 16) };
const clocks = Array.from({ length: Number(values.frames) }, (_, frame) => START_SECONDS + frame / 60);
const deadlineMs = Number(values.patience) * 1000;
if (!(size.height >= 1 && clocks.length >= 1 && deadlineMs > 0)) {
  refuse('--width, --frames and --patience take positive numbers.');
}
for (const path of positionals) if (!existsSync(path)) refuse(`There is no file or folder ${path}.`);
const files = (positionals.length > 0 ? positionals : [bundled('shaders')]).flatMap((path) =>
  statSync(path).isDirectory() ? findShaders(path) : path,
);

mkdirSync(out, { recursive: true });
writeFileSync(join(out, 'music.bytebeat'), MUSIC);
const audio = await openOfflineAudio({ source: join(out, 'music.bytebeat'), offsetMs: 0 });
await audio.advance(2);
const includeDirs = [...values.include.map((folder) => resolve(folder)), bundled('includes')];
const checker = new Checker(
  { cwd: process.cwd(), includeDirs, textureNames: [], hasCamera: false },
  DEFAULT_PICTURE,
);
const results: CheckResult[] = [];
try {
  for (const file of files) {
    const result = await checker.check(file, { size, clocks, audio, anyCost: true, deadlineMs });
    if (result.errors[0]) console.error(formatDiagnostic(result.errors[0]));
    results.push(result);
  }
} finally {
  audio.close();
  await checker.close();
}

const dialects = [...new Set(results.map(({ dialect }) => dialect))].sort();
const resultsOf = (dialect: string): CheckResult[] => results.filter((result) => result.dialect === dialect);
for (const dialect of dialects) await writeContactSheets(resultsOf(dialect), size, out, dialect);
const lines = results.map((result) =>
  JSON.stringify({ ...result, pixels: undefined, outcome: outcomeOf(result) }),
);
writeFileSync(join(out, 'results.jsonl'), `${lines.join('\n')}\n`);
report(
  'Dialects',
  dialects.flatMap((dialect) => rowsFor(dialect, resultsOf(dialect))),
);
console.log(`\nContact sheets and results.jsonl are in ${out}`);
