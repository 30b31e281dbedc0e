import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseHeader } from '../../src/audio/bytebeat/header.ts';
import { loadQuickJS, Sandbox } from '../../src/audio/bytebeat/sandbox.ts';
import { tempDir, until } from '../support/index.ts';
import { listen } from './support/live.ts';
import { amplitudeAt, decode, peak, RATE } from './support/signals.ts';

const quickjs = await loadQuickJS();
const saved = (code) => join(tempDir({ 'a.bytebeat': code }), 'a.bytebeat');
const sine = (hertz) => `// floatbeat\nsin(2 * PI * ${hertz} * t / 8000) / 2`;

function evaluate(code, t = 0, count = 1) {
  return [...new Sandbox(quickjs, { ...parseHeader(code), code }).render({ t, count }).values];
}

describe('the header', () => {
  test.each([
    ['t', 'bytebeat', 8000],
    ['// floatbeat 44100\nt', 'floatbeat', 44100],
    ['/* Signed Bytebeat, 11.025 kHz */ t', 'signed', 11025],
    ['// mode: funcbeat\n// rate: 48,000 Hz\nt', 'funcbeat', 48000],
    ['\n/*\n * My song\n * 2024\n * sampleRate=12345\n */t', 'bytebeat', 12345],
    ['// Rain, a floatbeat at 32kHz with a kick at 55 Hz\nt', 'floatbeat', 32000],
    ['// From a floatbeat of 44100 notes\n// bytebeat 8k\nt', 'bytebeat', 8000],
    ['t // floatbeat 44100', 'bytebeat', 8000],
  ])('%j', (code, mode, rate) => {
    expect(parseHeader(code)).toEqual({ mode, rate });
  });

  test('any comment gives usable settings, or a fault on one of its lines', () => {
    const word = fc.oneof(
      fc.constantFrom('mode:', 'rate', 'signed', 'kHz', '\n', '*/'),
      fc.nat(),
      fc.string(),
    );
    const property = fc.property(fc.array(word), (words) => {
      const code = `/* ${words.join(' ')} */`;
      const header = parseHeader(code);
      if ('message' in header) return header.line >= 1 && header.line <= code.split('\n').length;
      return Number.isInteger(header.rate) && header.rate >= 256 && header.rate <= 192_000;
    });
    fc.assert(property, { seed: 4, numRuns: 500 });
  });
});

describe('a formula', () => {
  test('may throw on its first call', () => {
    expect(evaluate('old = window.tune, window.tune = [255], old[0]', 5)).toEqual([1, 1]);
  });

  test('gives the bytes that other players do', () => {
    const byteAt = (t) => Math.round((evaluate('t*((t>>12|t>>8)&63&t>>4)', t)[0] + 1) * 127.5);
    expect([1000, 5000, 10000, 20000, 50000, 100000].map(byteAt)).toEqual([208, 128, 16, 64, 144, 64]);
  });

  test.each([
    ['signed bytes', '// signed\nt ? 127 : -128', [-1, -1, 1, 1]],
    ['clamped floats', '// floatbeat\nt ? 7 : -0.5', [-0.5, -0.5, 1, 1]],
    [
      'seconds and the rate',
      '// funcbeat 1000 Hz\nreturn (s, rate) => [s * 250, rate / 2000]',
      [0, 0.5, 0.25, 0.5],
    ],
    ['NaN as a repeat', '// floatbeat\nt ? NaN : 0.5', [0.5, 0.5, 0.5, 0.5]],
    ['an error as a repeat', '// floatbeat\nt ? null.x : 0.5', [0.5, 0.5, 0.5, 0.5]],
    ['lasting variables', '// floatbeat\nt || (a = 0), a += 0.25, window.a; // done', [0.25, 0.25, 0.5, 0.5]],
    ['int as floor', '// floatbeat\nint(-0.5)', [-1, -1, -1, -1]],
    ['packed code', "// floatbeat\neval(unescape('t%2F2'))", [0, 0, 0.5, 0.5]],
    ['no code as 0', '// floatbeat', [0, 0, 0, 0]],
  ])('has %s', (_, code, values) => {
    expect(evaluate(code, 0, 2)).toEqual(values);
  });

  test('sees nothing of the machine', () => {
    const names = ['process', 'require', 'fetch', 'std', 'os', 'setTimeout', 'Math'];
    const exists = (name) =>
      evaluate(`// floatbeat\n+(Function('return typeof ${name}')() !== 'undefined')`)[0];
    expect(names.filter(exists)).toEqual(['Math']);
  });

  test('plays at its own rate, with no DC', async () => {
    const samples = await decode(saved('// 11025 Hz\n200 + 50 * sin(2 * PI * 500 * t / 11025)'), {
      seconds: 1,
    });
    expect(amplitudeAt(samples, 500)).toBeCloseTo(50 / 127.5, 2);
    expect(amplitudeAt(samples.subarray(RATE / 2), 0)).toBeLessThan(0.001);
  });

  test('reads the same from UTF-16 with CRLF', async () => {
    const windows = Buffer.from(`\ufeff${sine(440).replace('\n', '\r\n')}`, 'utf16le');
    expect(await decode(saved(windows), { seconds: 0.1 })).toEqual(
      await decode(saved(sine(440)), { seconds: 0.1 }),
    );
  });

  test.each([
    ['// a tune\nt *\n(t >> )', /a.bytebeat:3: SyntaxError/],
    ['\nsine(t)', /a.bytebeat:2: ReferenceError: 'sine' is not defined/],
    ['t < 500 ? t : sine(t)', /a.bytebeat:1: ReferenceError/],
    ['// mode: flotbeat\nt', /a.bytebeat:1: "flotbeat" is not a mode. The modes are/],
    ['// rate 9\nt', /the rate must be 256 to 192000 Hz/],
    ['// funcbeat\nt => t', /must return a function/],
    ['t > 9 && (() => { for (;;) try { for (;;); } catch {} })()', /takes too long/],
    ['(f = () => f() + 1)()', /nests too deeply/],
    ['new Float64Array(1e8)', /more than 128 MB/],
    ['t < 400 && (window.kept ??= []).push(new Float64Array(1e5))', /more than 128 MB/],
    [
      't > 0 && (() => { for (let list; ; ) window.kept = list = { list, a: [t, t, t, t, t, t, t, t] }; })()',
      /128 MB/,
    ],
  ])('%j is refused', async (code, message) => {
    await expect(decode(saved(code), { seconds: 1 }).then(() => 'played')).rejects.toThrow(message);
  });
});

describe('live coding', () => {
  async function expectPitch(live, hertz) {
    await until(async () => {
      await live.playTo(live.now + 0.1);
      return amplitudeAt(live.latest(0.1), hertz) > 0.45;
    });
  }

  test('t runs on through a save', async () => {
    const path = saved(sine(440));
    const live = await listen(path);
    await live.playTo(1);
    // A t that started again would give a second of silence.
    writeFileSync(`${path}.new`, `${sine(1000)} * (t > 8000)`);
    renameSync(`${path}.new`, path);
    await until(() => live.infos.length > 0);
    await live.playTo(1.5);
    expect(amplitudeAt(live.latest(0.2), 1000)).toBeGreaterThan(0.45);
    expect(live.infos).toEqual([`${path}: reloaded`]);
  });

  test('the last good formula plays through each kind of error without a break', async () => {
    const path = saved(sine(440));
    const live = await listen(path);
    await live.playTo(0.5);
    for (const [index, code] of ['t +* 2', 'tt', 't && null.x', '(() => { for (;;); })()'].entries()) {
      writeFileSync(path, code);
      await until(() => live.warnings.length > index);
      await live.playTo(live.now + 0.3);
    }
    expect(live.warnings).toEqual(Array(4).fill(expect.stringMatching(/the last good formula plays on/)));
    expect(live.samples()).toEqual(
      await decode(saved(sine(440)), { seconds: 2 }).then((all) => all.subarray(0, live.count)),
    );
  });

  test('a formula that hangs later gives way to the one before', async () => {
    const path = saved(sine(440));
    const live = await listen(path);
    await live.playTo(0.2);
    writeFileSync(path, `${sine(1000)} + (t > 8000 && (() => { for (;;); })())`);
    await until(() => live.infos.length > 0);
    await expectPitch(live, 1000);
    await expectPitch(live, 440);
    expect(live.warnings).toEqual([expect.stringMatching(/takes too long.*plays on/)]);
  });

  test('a formula that is wrong from the start is silent until it is mended, and the last save wins', async () => {
    const path = saved('t +* 2');
    const live = await listen(path);
    await live.playTo(0.3);
    expect(peak(live.samples())).toBe(0);
    expect(live.warnings).toEqual([expect.stringMatching(/a.bytebeat:1: SyntaxError.*silent until/)]);
    for (let hertz = 100; hertz <= 900; hertz += 100) writeFileSync(path, sine(hertz));
    await expectPitch(live, 900);
  });
});
