import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { diskReader } from '../../src/shader/disk-reader.ts';
import { fill, RGB, tempDir } from '../support/index.ts';
import { prepare, prepared, refused, useRenderer } from './support.ts';

const { check, colour } = useRenderer();
const LIBRARY = 'vec3 green() { return vec3(0.0, 1.0, 0.0); }';
const textOf = (...args: Parameters<typeof prepared>) => prepared(...args).program.passes[0].fragment;

describe('forms', () => {
  test.each([
    '//#include lib/my colours é.glsl',
    '//#include "lib/my colours é.glsl"',
    '//#include lib/my colours é.glsl // remark',
    '  #include "lib/my colours é.glsl" // remark',
    '# include <lib/my colours é.glsl>',
    '#include "lib\\my colours é.glsl"',
    '#pragma include "lib/my colours é.glsl"',
  ])('%s', async (line) => {
    expect(await colour({ 'a.glsl': fill('green()', line), 'lib/my colours é.glsl': LIBRARY })).toEqual(
      RGB.green,
    );
  });

  test.each([
    '// #include "gone.glsl"',
    '//#include "gone.glsl"',
    '/*\n#include "gone.glsl"\n*/',
    '//#includes follow',
  ])('%j is a comment', (line) => {
    expect(prepare(fill('vec3(0.0)', line)).ok).toBe(true);
  });
});

describe('search', () => {
  test('goes from beside the file, to the working directory, to each folder in turn', () => {
    const includeDirs = [
      tempDir({ 'c.glsl': 'int first;', 'b.glsl': 'int no;' }),
      tempDir({ 'c.glsl': 'int no;' }),
    ];
    const files = {
      'show/main.glsl': fill('vec3(0.0)', '#include "a.glsl"\n#include "b.glsl"\n#include "c.glsl"'),
      'show/a.glsl': 'int beside;',
      'a.glsl': 'int no;',
      'b.glsl': 'int working;',
    };
    expect(textOf(files, { includeDirs }).match(/(?<=int )\w+/g)).toEqual(['beside', 'working', 'first']);
  });

  test('finds LYGIA in node_modules above the shader, by whatever path it is named', () => {
    const files = {
      'set/one/a.frag': fill('green()', '#include "lygia/color/a.glsl"\n#include "../deps/lygia/b.glsl"'),
      'node_modules/lygia/color/a.glsl': '#include "../b.glsl"',
      'node_modules/lygia/b.glsl': LIBRARY,
    };
    expect(textOf(files).match(/vec3 green/g)).toHaveLength(1);
    expect(refused(fill('green()', '#include "lygia/a.glsl"')).message).toContain('npm install lygia');
  });

  test('asks for every place where a missing file could appear, so that each can be watched', () => {
    const asked: string[] = [];
    const reader = { ...diskReader, read: (path: string) => asked.push(path) && diskReader.read(path) };
    const cwd = tempDir({ 'show/a.glsl': fill('green()', '#include "new.glsl"') });
    const error = refused({}, { reader, cwd, includeDirs: [join(cwd, 'lib')] }, 'show/a.glsl');
    expect(error).toMatchObject({
      file: 'show/a.glsl',
      line: 3,
      message: expect.stringContaining('"new.glsl"'),
    });
    expect(asked).toEqual(
      ['show/a.glsl', 'show/new.glsl', 'new.glsl', 'lib/new.glsl'].map((name) => join(cwd, name)),
    );
  });
});

describe('repeats', () => {
  test('a library is taken once and a snippet each time', async () => {
    const files = {
      'a.glsl': `#include "lib/b.glsl"\n#include "c.glsl"
void main() {\n  vec3 sum = vec3(0.0);\n  //#include step.glsl\n  //#include step.glsl\n  gl_FragColor = vec4(sum, 1.0);\n}`,
      'lib/b.glsl': '#include "../c.glsl"',
      'c.glsl': LIBRARY,
      'step.glsl': 'sum += 0.2 * green();',
    };
    expect(await colour(files)).toEqual([0, 102, 0]);
  });

  test('a cycle shows its chain', () => {
    const files = {
      'a.glsl': fill('vec3(0.0)', '#include "b.glsl"'),
      'b.glsl': '#include "c.glsl"',
      'c.glsl': '\n#include "b.glsl"',
    };
    expect(refused(files)).toMatchObject({
      file: 'c.glsl',
      line: 2,
      message: 'include cycle: a.glsl -> b.glsl -> c.glsl -> b.glsl',
    });
  });

  test('files with guards may include each other', async () => {
    const guarded = (name: string, body: string) => `#ifndef ${name}\n#define ${name}\n${body}\n#endif`;
    const files = {
      'a.glsl': fill('green()', '#include "b.glsl"'),
      'b.glsl': guarded('B', '#include "c.glsl"'),
      'c.glsl': guarded('C', `#include "b.glsl"\n${LIBRARY}`),
    };
    expect(await colour(files)).toEqual(RGB.green);
  });

  test('snippets that multiply are refused', () => {
    const levels = Array.from({ length: 30 }, (_, n) => [
      `${n}.glsl`,
      `#include "${n + 1}.glsl"\n`.repeat(2),
    ]);
    const files = {
      'a.glsl': 'void main() {\n#include "0.glsl"\n}',
      ...Object.fromEntries(levels),
      '30.glsl': ';',
    };
    expect(refused(files).message).toContain('too much is included');
  });
});

describe('conditions', () => {
  test.each([
    [
      'a dead branch neither needs its file nor uses it up',
      '#if 0\n#include "gone.glsl"\n#include "b.glsl"\n#endif\n#include "b.glsl"',
    ],
    [
      'macros decide',
      '#define N (1 + 2)\n#if N * 2 == 6 && !defined(X)\n#include "b.glsl"\n#else\n#include "gone.glsl"\n#endif',
    ],
    [
      'the driver decides against',
      '#ifdef GL_NO_such_thing\n#include "gone.glsl"\n#include "b.glsl"\n#endif\n#include "b.glsl"',
    ],
    ['the driver decides for', '#ifdef GL_core_profile\n#include "b.glsl"\n#endif\n#include "b.glsl"'],
    [
      'a macro with parameters decides',
      '#define IS(x) x\n#if IS(0)\n#include "gone.glsl"\n#elif IS(1)\n#include "b.glsl"\n#endif',
    ],
  ])('%s', async (_name, lines) => {
    expect(await colour({ 'a.glsl': fill('green()', lines), 'b.glsl': LIBRARY })).toEqual(RGB.green);
  });

  test('an #if that is never ended is reported where it opens', () => {
    expect(refused(fill('vec3(0.0)', '#ifdef X'))).toMatchObject({
      line: 3,
      message: 'this #ifdef has no #endif',
    });
  });
});

test('an include with #version on line 1 and a typo on line 3 gives one error, there', async () => {
  const files = {
    'show/a.glsl': fill('green()', '#include "lib/b.glsl"'),
    'show/lib/b.glsl': '#version 330\nvec3 green() {\n  return vec3(0.0, onee, 0.0);\n}',
  };
  expect((await check(files)).errors).toMatchObject([{ file: 'show/lib/b.glsl', line: 3, column: 20 }]);
});
