import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expandMacros } from '../../src/shader/glsl/expand.ts';
import { generated } from '../../src/shader/glsl/tokens.ts';
import { PATHS } from '../live/support/driver.ts';
import { RGB, render, runGlisten, tempDir } from '../support/index.ts';

const shader = (statements: string, before = '') => `#define STEPS 10
${before}
uniform float m0;
void main() {
  float x = gl_FragCoord.x;
  ${statements}
  gl_FragColor = vec4(step(1e30, x), 1.0, 0.0, 1.0);
}`;

const ENDLESS = [
  ['for (int i = 0; i < 10;) { x += sin(x + float(i)); }'],
  ['for (int i = 0; i < STEPS;) x += 0.01;'],
  ['int i = 0; while (i < 100) { x = cos(x); }'],
  ['while (true) { x += 1.0; }'],
  ['for (;;) { x += 1.0; }'],
  ['for (int i = 0; i < 3; i++) { for (int j = 0; j < 3; i++) x += sin(x); }'],
  ['for (float i = 0.; i < 1.; i += 0.) x += i;'],
  ['for (int i = 1; i < 9; i *= 1) if (x > 0.0) x--; else x++;'],
  ['int i = 0; do { x += 1.0; } while (i < 9);'],
  ['REPEAT(i, 9) x += 1.0;', '#define REPEAT(i, n) for (int i = 0, j = 0; i < n; j++)'],
  ['F 9.;) x++;', '#define L for\n#define F L(float i = 0.; i <'],
  [
    'x = spin(x); if (x > 0.0) discard;',
    'float spin(float x) { for (int i = 0; i < 9; i += 0) x++; return x; }',
  ],
  ['if (x > 30.0) for (int i = 0; i < 9; i += 0) x++;'],
];

const ENDING = [
  ['for (int i = 0; i < 9; i++) x++;'],
  ['for (int i = 0; ++i < 9;) {}'],
  ['for (vec2 p; p.x < 9.0;) p.xy += 1.0;'],
  ['while (true) { if (x++ > 9.0) break; }'],
  ['for (int i = 0; i < 9;) if (x > 0.0) x--; else i++;'],
  ['int i = 0; do { i++; } while (i < 9);'],
  ['for (int i = 0; i < 9;) bump(x, i);', 'void bump(float a, inout int n) { n++; }'],
  ['while (count < 9) bump();', 'int count; void bump() { count++; }'],
  ['while (more()) {}', 'int count; bool more() { return ++count < 9; }'],
  ['for (int i = 0; i < 9;) { NEXT; }', '#define NEXT i++'],
  ['if (x < 3.0) for (int i = 0; i < 9; i++) x++; else discard;'],
  ['if (x < 1.0) for (int i = int(m0); i < 30000; i++) x += 0.001;'],
];

const isf = (body: string) => `/*{ "INPUTS": [], "PASSES": [{ "TARGET": "first", "FLOAT": true }, {}] }*/
void main() { float x = 0.0; ${body} gl_FragColor = vec4(0.25 + x); }`;

async function check(files, env = {}) {
  const layers = Object.keys(files).filter((name) => !name.endsWith('.vs'));
  const { stdout } = await runGlisten(['check', '--json', ...layers], { cwd: tempDir(files), env });
  return stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).errors[0]?.message ?? 'plays');
}

const filesOf = (loops) =>
  Object.fromEntries(loops.map(([loop, before], at) => [`${at}.glsl`, shader(loop, before)]));
const REFUSED = expect.stringMatching(/^refused.*loop that never ends/);

describe.each(PATHS)('as on %s', (_name, env) => {
  test('a loop that never ends is refused, however it is spelt and though the compiler would drop it', async () => {
    expect(await check(filesOf(ENDLESS), env)).toEqual(ENDLESS.map(() => REFUSED));
  });

  test('so is one in a vertex shader or an earlier pass, and a pass may take its step from the one before', async () => {
    const files = {
      'vertex.fs': isf(''),
      'vertex.vs':
        'void main() { isf_vertShaderInit(); for (int i = 0; i < 2; i += 0) gl_Position.x += 0.1; }',
      'early.fs': isf('if (PASSINDEX == 0) for (int i = 0; i < 2; i += 0) x++;'),
      'sound.fs': isf('if (PASSINDEX == 1) while (x < 1.0) x += IMG_NORM_PIXEL(first, vec2(0.5)).r;'),
    };
    expect(await check(files, env)).toEqual([REFUSED, REFUSED, 'plays']);
  });
});

test('a loop that ends plays', async () => {
  expect(await check(filesOf(ENDING))).toEqual(ENDING.map(() => 'plays'));
});

test('an endless loop does no harm while it is not reached', async () => {
  const files = { 'a.glsl': shader('if (m0 > 0.5) { while (true) x += 1.0; } while (m0 > 0.5) x++;') };
  expect(await check(files)).toEqual(['plays']);
  expect((await render({ files, args: ['a.glsl'] })).image.centre).toEqual(RGB.green);
});

describe('expanding macros', () => {
  const expand = (text) =>
    expandMacros(generated(text))
      .map((token) => token.text)
      .join(' ');

  test.each([
    ['#define A B + 1\n#define B 2\nA', '2 + 1'],
    ['#define t (t * 2)\nt', '( t * 2 )'],
    ['#define F(a, b) b a\nF(F(1, 2), (3, 4)) F', '( 3 , 4 ) 2 1 F'],
    ['#define J(a, b) a##b\nJ(wh, ile)', 'while'],
    ['#define A 1\nA\n#undef A\nA', '1 A'],
  ])('%j', (text, expected) => expect(expand(text)).toBe(expected));

  test('gives up on macros that multiply', () => {
    const lines = Array.from({ length: 40 }, (_, at) => `#define M${at} M${at + 1} M${at + 1}\n`);
    expect(() => expand(`${lines.join('')}M0`)).toThrow(RangeError);
  });

  test('ends on any text, and leaves no definition in it', () => {
    const piece = fc.constantFrom(
      '\n#define A ',
      '\n#define F(x) ',
      '\n#undef A\n',
      ...'A F x ( ) , ## \n'.split(' '),
    );
    const property = fc.property(fc.array(piece, { maxLength: 24 }), (pieces) => {
      const tokens = expandMacros(generated(pieces.join(' ')));
      expect(tokens.filter(({ text }) => text === 'define')).toEqual([]);
    });
    fc.assert(property, { seed: 13, numRuns: 500 });
  });
});
