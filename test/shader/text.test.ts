import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseAnnotation } from '../../src/shader/annotations.ts';
import { decodeText } from '../../src/shader/decode.ts';
import { formatDiagnostic } from '../../src/shader/diagnostics.ts';
import { parseDriverLog } from '../../src/shader/driver-log.ts';
import { Macros } from '../../src/shader/glsl/macros.ts';
import { generated, sourceFile } from '../../src/shader/glsl/tokens.ts';
import { isLayerFile, isMultipassFolder } from '../../src/shader/layer-files.ts';
import { prepareLayer } from '../../src/shader/prepare.ts';
import { fill } from '../support/index.ts';
import { prepared } from './support.ts';

const RUNS = { seed: 7, numRuns: 300 };

describe('decodeText', () => {
  const text = '// café\nvoid main() {}\n';
  const little = (value: string) => Buffer.from(value, 'utf16le');

  test.each([
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE with a mark', little(`\uFEFF${text}`)],
    ['UTF-16BE with a mark', little(`\uFEFF${text}`).swap16()],
    ['UTF-16LE', little(text)],
    ['UTF-16BE', little(text).swap16()],
    ['Latin-1', Buffer.from(text, 'latin1')],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
  ])('%s', (_name, bytes) => {
    expect(decodeText(bytes)).toBe(text);
  });

  test('takes any bytes', () => {
    fc.assert(
      fc.property(fc.uint8Array(), (bytes) => !decodeText(bytes).includes('\r')),
      RUNS,
    );
  });
});

describe('trailing comments', () => {
  test.each([
    ['0..4 cc21', { range: { min: 0, max: 4 }, cc: 21 }],
    ['CC 7, -1.5 .. 1e2', { range: { min: -1.5, max: 100 }, cc: 7 }],
    ['speed of the rings (.5..2.)', { range: { min: 0.5, max: 2 } }],
    ['0...1', { range: { min: 0, max: 1 } }],
    ['0..1 smooth', { range: { min: 0, max: 1 }, smooth: 0.1 }],
    ['smooth 0.2 cc1', { smooth: 0.2, cc: 1 }],
    ['smooth 50ms', { smooth: 0.05 }],
    ['smooth 0..2', { smooth: 0.1, range: { min: 0, max: 2 } }],
    ['color', { widget: 'colour' }],
    ['colour: of the sky', { widget: 'colour' }],
    ['toggle cc64', { widget: 'toggle', cc: 64 }],
    ['flash, event', { widget: 'event' }],
    ['time of the last event', undefined],
    ['smooth minimum of the shapes', undefined],
    ['cc128 acc1 1..1', undefined],
  ])('%s', (comment, spec) => {
    expect(parseAnnotation(comment)).toEqual(spec);
  });

  test('belong to the uniforms on their line, in includes too', () => {
    const declarations =
      'uniform float a = 1.0, constructor; // 0..4\n// cc1\nuniform float b;\n#include "b.glsl"';
    const { specs } = prepared({
      'a.glsl': fill('vec3(0.0)', declarations),
      'b.glsl': 'uniform vec3 c = vec3(\n1.0); /* colour */',
    });
    const range = { min: 0, max: 4 };
    expect(Object.entries(specs)).toEqual([
      ['a', { range }],
      ['constructor', { range }],
      ['c', { widget: 'colour' }],
    ]);
  });

  test('give back any range that is written', () => {
    const number = fc.double({ min: -1e9, max: 1e9, noNaN: true }).map((value) => value + 0);
    fc.assert(
      fc.property(number, number, fc.nat(127), (min, max, cc) => {
        fc.pre(min !== max);
        expect(parseAnnotation(`${min}..${max} cc${cc}`)).toEqual({ range: { min, max }, cc });
      }),
      RUNS,
    );
  });
});

describe('any text', () => {
  const pieces = `void main mainImage ( ) { } [ ] ; , = uniform varying out const float vec4 struct x iChannel0 u_time
    RENDERSIZE 1.0 0x "a.glsl" // /* */ /*{ }*/ "INPUTS": PASSES: \\ é #if #ifdef #elif #else #endif #define #include defined`;
  const soup = fc
    .array(fc.tuple(fc.constantFrom(...pieces.split(/\s+/)), fc.constantFrom('', ' ', ' ', '\n')), {
      maxLength: 60,
      size: 'max',
    })
    .map((parts) => parts.flat().join(''));

  test('has its tokens where they say they are', () => {
    fc.assert(
      fc.property(soup, (text) => {
        const lines = text.split('\n');
        for (const token of sourceFile('a', 'a', text).tokens.flatMap((token) => token.parts ?? token)) {
          expect(lines[token.line - 1].slice(token.column - 1)).toContain(token.text);
        }
      }),
      RUNS,
    );
  });

  test('is a program or an error in words, never a crash', () => {
    fc.assert(
      fc.property(soup, fc.constantFrom('', '\nvoid main() {}'), (text, main) => {
        const read = (path: string) => (path === '/a.glsl' ? Buffer.from(text + main) : undefined);
        const reader = { read, list: () => undefined, media: () => undefined };
        const context = {
          reader,
          cwd: '/',
          includeDirs: [],
          glslVersion: 410,
          textureNames: [],
          hasInput: false,
          hasCamera: false,
        };
        const result = prepareLayer('a.glsl', context);
        if (result.ok) expect(result.source.program.passes[0].fragment).toMatch(/^#version 410/);
        else
          expect(formatDiagnostic(result.errors[0])).toMatch(
            /^a\.glsl(?!.*(undefined|not a function|call stack))/,
          );
      }),
      RUNS,
    );
  });

  test('is kept when it is a log in no known format', () => {
    fc.assert(
      fc.property(fc.stringMatching(/^\?[ -~]*\?$/), (line) => {
        expect(parseDriverLog(line)).toEqual([{ line: 0, column: 0, message: line }]);
      }),
      RUNS,
    );
  });
});

test('#if works out arithmetic as C does', () => {
  const operators = fc.constantFrom('+', '-', '*', '<', '>=', '&', '|', '^');
  const expression = fc
    .tuple(fc.nat(9), fc.array(fc.tuple(operators, fc.nat(9)), { maxLength: 6 }))
    .map((parts) => parts.flat(2).join(' '));
  fc.assert(
    fc.property(expression, (text) => {
      // JavaScript has C's precedence for these.
      const value = Number(new Function(`return ${text}`)());
      const macros = new Macros({ X: `(${text})` });
      const decide = (condition: string) => macros.decide(generated(`#if ${condition}`)[0]);
      expect([decide(`X == ${value}`), decide(`X == ${value + 1}`)]).toEqual([true, false]);
    }),
    RUNS,
  );
});

test('a folder listing is sorted into layers and other files', () => {
  const names = [
    'a.glsl',
    'B.FRAG',
    'c.fs',
    'c.vs',
    'toy.json',
    'package.json',
    '.a.glsl',
    'a.glsl~',
    '#a.glsl#',
    'a.png',
  ];
  expect(names.filter(isLayerFile)).toEqual(['a.glsl', 'B.FRAG', 'c.fs', 'toy.json']);
  expect([
    isMultipassFolder([...names, 'image.frag', 'common.glsl']),
    isMultipassFolder(['Image.glsl', 'Buffer A.glsl']),
  ]).toEqual([false, true]);
});
