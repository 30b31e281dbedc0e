import {
  appendFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Recorder } from '../../src/engine/take/recorder.ts';
import { openTake } from '../../src/engine/take/take.ts';
import { UserError } from '../../src/errors.ts';
import { RED, runOk, tempDir } from '../support/index.ts';

const LAYER = { key: 'layer:0', path: 'a.glsl', hasInput: false };
const SETTINGS = {
  ...{ size: { width: 64, height: 48 }, format: 'RGBA8888', includeDirs: [] },
  ...{ sampler: { filter: 'nearest', wrap: 'repeat' }, hasCamera: false, params: 99, seed: 1, epoch: 0 },
};
const EVENTS = [
  { type: 'set', name: 'tint', values: [1, 0.5, 1e-7] },
  { type: 'set', name: 'constructor', values: [] },
  { type: 'params', values: [null, 2] },
  { type: 'command', command: { name: 'scene', scene: 'été\n"1"', cue: 'bar' } },
  { type: 'command', command: { name: 'blackout' } },
  { type: 'midi', bytes: [0xb0, 21, 127] },
  { type: 'orca', channel: 3, pitch: 60, velocity: 0.5 },
  { type: 'tidal', orbit: 1, params: { gain: 1.2 } },
  { type: 'pointer', x: 0.25, y: 1, buttons: 1 },
  { type: 'key', code: 65, down: true },
];

/** Records two seconds with one of everything. */
async function record() {
  const cwd = tempDir({ 'a.glsl': RED, 'photo.PNG': 'picture', 'secret.txt': 'secret' });
  const dir = join(cwd, 'my take');
  const textures = { photo: join(cwd, 'photo.PNG') };
  mkdirSync(dir);
  const recorder = new Recorder(dir, { ...SETTINGS, cwd, textures }, expect.unreachable);
  const files = new Map([[join(cwd, 'a.glsl'), Buffer.from(RED)]]);
  const served = { files, folders: new Map(), media: new Map([[textures.photo, textures.photo]]) };
  for (const at of [0, 0.5])
    recorder.write({ at, type: 'version', layer: LAYER, sources: recorder.keep(at, served) });
  recorder.samples(new Float32Array(22050).fill(0.5), 1);
  for (const [index, event] of EVENTS.entries()) recorder.write({ at: 1 + index / 16, type: 'event', event });
  await recorder.close(2);
  const stored = (extension) =>
    join(
      dir,
      'files',
      readdirSync(join(dir, 'files')).find((name) => name.endsWith(extension)),
    );
  return { cwd, dir, log: join(dir, 'take.jsonl'), stored };
}

function play(dir) {
  const warnings = [];
  const take = openTake(dir, (warning) => warnings.push(warning));
  const entries = [...take.entries()];
  const { sources, at } = entries.find((entry) => entry.sources) ?? {};
  const reader = sources && take.readerOf(sources, at);
  return { take, reader, events: entries.flatMap(({ event = [] }) => event), warnings };
}

const edit = (path, change) => writeFileSync(path, change(readFileSync(path, 'utf8')));

describe('a take', () => {
  test('gives back its events, sound and files, each file stored once', async () => {
    const { cwd, dir } = await record();
    const { take, reader, events, warnings } = play(dir);
    expect({ events, warnings, seconds: take.seconds }).toEqual({ events: EVENTS, warnings: [], seconds: 2 });
    expect(readdirSync(join(dir, 'files'))).toHaveLength(2);
    expect(readFileSync(take.textures().photo, 'utf8')).toBe('picture');
    expect(reader.read(join(cwd, 'a.glsl')).toString()).toBe(RED);
    expect(reader.media(join(cwd, 'photo.PNG'))).toBe(take.textures().photo);
    const probe = ['-v', 'error', '-of', 'csv=p=0', '-show_entries', 'stream=sample_rate,channels,duration'];
    expect((await runOk('ffprobe', [...probe, take.audio])).trim()).toBe('44100,1,1.500000');
  });

  test('cut at any byte, opens up to its last whole event', async () => {
    const { dir, log } = await record();
    const whole = readFileSync(log);
    const cuts = fc.integer({ min: whole.indexOf('\n') + 1, max: whole.length - 2 });
    const check = (length, zeros) => {
      writeFileSync(log, Buffer.concat([whole.subarray(0, length), Buffer.alloc(zeros)]));
      const kept = whole.toString('utf8', 0, zeros ? length : length + 1).match(/"event".*\n/g) ?? [];
      const { events, warnings } = play(dir);
      expect(events).toEqual(EVENTS.slice(0, kept.length));
      expect(warnings[0]).toMatch(/cut off/);
    };
    fc.assert(fc.property(cuts, fc.constantFrom(0, 100), check), { seed: 1, numRuns: 80 });
  });

  test('with any value changed, opens or is refused in words', async () => {
    const { dir, log } = await record();
    const whole = readFileSync(log, 'utf8');
    const values = [...whole.matchAll(/(?<=":)("[^"\\]*"|[-\d.e]+|true|false|\[\]|\{\})/g)];
    let refusals = 0;
    const check = ({ index, 0: old }, value) => {
      writeFileSync(log, whole.slice(0, index) + value + whole.slice(index + old.length));
      try {
        play(dir);
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
        refusals++;
      }
    };
    fc.assert(fc.property(fc.constantFrom(...values), fc.json({ maxDepth: 1 }), check), {
      seed: 1,
      numRuns: 300,
    });
    expect(refusals).toBeGreaterThan(100);
  });

  test.each([
    ['a BOM and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n\r\n')}`],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ])('saved again with %s is the same', async (_, change) => {
    const { dir, log } = await record();
    edit(log, change);
    expect(play(dir)).toMatchObject({ events: EVENTS, warnings: [] });
  });

  test.each([
    ['a later version', '"version":2', '"version":3', /version 3.*Update Glisten/],
    ['another kind of file', 'glisten-take', 'other', /does not begin as a take/],
    ['a broken line in the middle', '"type":"orca"', 'type', /take\.jsonl:\d+: this line is not JSON/],
    ['a wrong value', '[176,', '[999,', /take\.jsonl:\d+: "event\.bytes\.0" should be a whole number/],
  ])('with %s is refused', async (_, from, to, message) => {
    const { dir, log } = await record();
    edit(log, (text) => text.replace(from, to));
    expect(() => play(dir)).toThrow(message);
  });

  test('with an endless line, or a file missing, is refused', async () => {
    const { dir, log, stored } = await record();
    appendFileSync(log, 'x'.repeat(17 << 20));
    expect(() => play(dir)).toThrow(/line of over 16 MB/);
    rmSync(stored('.glsl'));
    expect(() => play(dir)).toThrow(/missing from the take/);
  });
});

describe('nothing in a take leads outside its folder', () => {
  test('its reader knows no file that it was not served', async () => {
    const { cwd, dir } = await record();
    const { reader } = play(dir);
    for (const path of [join(cwd, 'secret.txt'), cwd, '__proto__', 'constructor']) {
      expect([reader.read(path), reader.media(path), reader.list(path)]).toEqual(Array(3).fill(undefined));
    }
  });

  test('a texture with no copy is not read from its old place', async () => {
    const { dir, log } = await record();
    edit(log, (text) => text.replace(/.*"type":"media".*\n/, ''));
    const { take, warnings } = play(dir);
    expect(take.textures()).toEqual({});
    expect(warnings).toEqual([expect.stringMatching(/no copy of .*photo\.PNG/)]);
  });

  test.each(['glsl', 'png'])('a stored .%s is named by its hash alone', async (extension) => {
    const { dir, log } = await record();
    edit(log, (text) => text.replace(new RegExp(`[0-9a-f]{64}\\.${extension}`), '$&/../../../secret.txt'));
    expect(() => play(dir)).toThrow(/should be the name of a file in files\//);
  });

  test.each(['take.jsonl', 'audio.wav', 'files', '.glsl', '.png'])('%s may not be a link', async (name) => {
    const { cwd, dir, stored } = await record();
    const path = name.startsWith('.') ? stored(name) : join(dir, name);
    renameSync(path, join(cwd, 'outside'));
    symlinkSync(join(cwd, 'outside'), path);
    expect(() => play(dir)).toThrow(/is a link/);
  });

  test('a pipe is refused, not waited for', async () => {
    const { dir, log } = await record();
    rmSync(log);
    await runOk('mkfifo', [log]);
    expect(() => play(dir)).toThrow(/not a plain file/);
  });

  test('its sound may not be a playlist', async () => {
    const { cwd, dir } = await record();
    writeFileSync(join(dir, 'audio.wav'), `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n${cwd}/song.ts\n`);
    expect(() => play(dir)).toThrow(/not the sound that was recorded/);
  });
});
