import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { formatDiagnostic } from '../../src/shader/diagnostics.ts';
import { GREEN, runGlisten, tempDir } from '../support/index.ts';
import { prepared, refused, useRenderer } from './support.ts';

const { check } = useRenderer();

describe("other drivers' logs", () => {
  const source = '#version 120\n\nvoid main() {\n  gl_FragColor = vec4(tiem);\n}';
  function explain(log: string) {
    const layer = prepared(source);
    const line = layer.program.passes[0].fragment.split('\n').findIndex((text) => text.includes('tiem')) + 1;
    return layer.explain({ pass: 0, stage: 'fragment', log: log.replaceAll('LINE', String(line)) });
  }

  test.each([
    ['Mesa', "0:1(1): warning: unused\n0:LINE(27): error: `tiem' undeclared\n", "`tiem' undeclared"],
    [
      'NVIDIA',
      '0(2) : warning C7022: unknown profile\n0(LINE) : error C1008: undefined variable "tiem"\n',
      'undefined variable "tiem"',
    ],
    [
      'AMD',
      'Fragment shader failed to compile with the following errors:\nERROR: 0:LINE: error(#143) Undeclared identifier: tiem\nERROR: error(#273) 1 compilation errors.  No code generated\n',
      'Undeclared identifier: tiem',
    ],
    [
      'Intel',
      "ERROR: 0:LINE: 'tiem' : undeclared identifier \r\nERROR: 0:LINE: '' : compilation terminated\r\n\0",
      "'tiem' : undeclared identifier",
    ],
    [
      'Apple',
      "WARNING: 0:2: extension not supported\nERROR: 0:LINE: Use of undeclared identifier 'tiem'\n",
      "Use of undeclared identifier 'tiem'",
    ],
  ])('%s', (_driver, log, message) => {
    expect(explain(log)).toMatchObject([{ file: 'a.glsl', line: 4, column: 23, message }]);
  });

  test('what does not parse is kept', () => {
    expect(explain("ERROR: 0:LINE: 'tiem' : no\nInternal fault 17")).toMatchObject([
      { line: 4 },
      { file: 'a.glsl', line: 0, message: 'Internal fault 17' },
    ]);
    expect(explain('')[0].message).toContain('gave no reason');
  });
});

describe('on the real compiler', () => {
  test('a missing semicolon is hinted at', async () => {
    const { errors } = await check('void main() {\n  float a = 1.0\n  gl_FragColor = vec4(a);\n}');
    expect(errors).toMatchObject([{ line: 3, message: expect.stringContaining("';' missing on line 2") }]);
  });

  test("messages use the author's names, and #line does not move them", async () => {
    const { errors } = await check(
      '#line 100\nvoid main() {\n  float half = 1.0;\n  gl_FragColor = half(2.0);\n}',
    );
    expect(errors[0]).toMatchObject({ line: 4, message: expect.stringContaining("half'") });
  });

  test.each([
    ['void main() {\n  gl_FragColor = vec4(1.0);\n', 1, "'{' is never closed"],
    ['void main() {\n}\n/* later', 3, 'never closed with */'],
    ['void main() {\n  float a = 1.0 – 2.0;\n}', 2, 'the character –'],
    ['void main() {\n}\nfloat a =', 3, 'syntax error'],
    ['void main() {\n}\n}', 3, 'syntax error'],
    ['\n#error stop here\nvoid main() {}', 2, 'stop here'],
    ['float f();\nvoid main() { gl_FragColor = vec4(f()); }', 0, 'unresolved reference'],
    [`\nfloat a = ${'('.repeat(501)}`, 2, 'more than 500 deep'],
    ['', 0, 'the file is empty'],
    ['float helper() { return 1.0; }', 0, 'no main()'],
  ])('%j', async (source, line, words) => {
    expect((await check(source)).errors[0]).toMatchObject({
      file: 'a.glsl',
      line,
      message: expect.stringContaining(words),
    });
  });
});

describe('files that are no shader', () => {
  test('each is named for what it is', () => {
    const cwd = tempDir({
      'big.glsl': Buffer.alloc(9 << 20, ' '),
      'a.png': Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\0', 'latin1'),
      'set/a.glsl': GREEN,
    });
    execFileSync('mkfifo', [join(cwd, 'pipe.glsl')]);
    const messageFor = (layer: string) => refused({}, { cwd }, layer).message;
    expect(messageFor('gone.glsl')).toContain('no such file');
    expect(messageFor('big.glsl')).toContain('larger than 8 MB');
    expect(messageFor('pipe.glsl')).toContain('a pipe or a device');
    expect(messageFor('a.png')).toContain('not a text file');
    expect(messageFor('set')).toContain('--scenes');
  });
});

describe('formatDiagnostic', () => {
  const at = (text: string, column: number) =>
    formatDiagnostic({ file: 'a.glsl', line: 9, column, message: 'bad', excerpt: [{ line: 9, text }] }).split(
      '\n',
    );

  test('puts the caret under the fault, past tabs', () => {
    expect(at('\tx = y;', 6)).toEqual(['a.glsl:9:6: bad', '  9 |   x = y;', '    |       ^']);
  });

  test('shows only the part of a long line that matters', () => {
    const [, text, caret] = at(`${'a'.repeat(5000)}!${'a'.repeat(5000)}`, 5001);
    expect(text.length).toBeLessThan(140);
    expect(text.indexOf('!')).toBe(caret.indexOf('^'));
  });

  test('lets no control character reach the terminal', () => {
    expect(at('\x1b[2J\x07\x9b\u202e', 1)[1]).toBe('  9 | \uFFFD[2J\uFFFD\uFFFD\uFFFD');
  });
});

test('check says what an unbound channel reads, and keeps that out of its results', async () => {
  const cwd = tempDir({ 'a.glsl': 'void mainImage(out vec4 o, vec2 p) { o = texture(iChannel0, p); }' });
  expect(await runGlisten(['check', 'a.glsl'], { cwd })).toMatchObject({
    code: 0,
    stdout: 'a.glsl: ok (shadertoy)\n',
    stderr: expect.stringContaining('a.glsl: iChannel0 is not bound'),
  });
});
