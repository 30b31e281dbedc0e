import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { valuesOf } from '../../src/engine/document/document.ts';
import { withChanges } from '../../src/engine/document/write-back.ts';
import { DiagnosticError } from '../../src/shader/diagnostics.ts';
import { fileOf } from './support.ts';

const SHOW = `# My set, été
version: 1
options:
  fade: 2          # slow
scenes:
  - name: dunes    # first
    layers:
      - file: dunes.glsl
        uniforms: { speed: 2, tint: [1, 0.5, 0] }
      - { name: smoke, file: smoke.glsl, blend: screen }   # on top
layers:
  - trails.glsl
presets:
  # the quiet one
  calm:
    master: 0.5    # dim
    layers/trails/opacity: 0.2
`;

function errorsOf(text) {
  try {
    fileOf(text);
  } catch (error) {
    expect(error).toBeInstanceOf(DiagnosticError);
    return error.diagnostics;
  }
  return [];
}

test.each([
  ['no-break spaces', SHOW.replace(/(?<=^|[:-]) +/gm, (gap) => '\u00a0'.repeat(gap.length))],
  ['its version in quotes', SHOW.replace('version: 1', 'version: "1"')],
])('a file with %s is the same show', (_, text) => {
  expect(fileOf(text).document).toEqual(fileOf(SHOW).document);
});

describe('a mistake', () => {
  test.each([
    ['blend: screen', 'blnd: screen', 10, /no key "blnd".*Did you mean "blend"/],
    ['presets:', 'preset:', 13, /Did you mean "presets"/],
    ['    layers:', '    layer:', 7, /Did you mean "layers"/],
    ['blend: screen', 'blend: scren', 10, /"blend" takes one of replace, normal/],
    ['blend: screen', 'opacity: 60', 10, /"opacity" takes a number from 0 to 1/],
    ['blend: screen', 'enabled: maybe', 10, /"enabled" takes true or false/],
    ['trails/opacity', 'trails/opacty', 17, /Did you mean "layers\/trails\/opacity"/],
    ['master: 0.5', 'save: true', 16, /can't be set by a show file/],
    ['master: 0.5', 'preset: calm', 16, /can't be set by a show file/],
    ['{ speed: 2, tint: [1, 0.5, 0] }', '\n          tint: #ff8800', 10, /put a colour in quotes/],
    ['speed: 2', 'speed: fast', 9, /"speed" takes up to 1024 numbers/],
    ['speed: 2', 'my-speed: 2', 9, /can't be the name of a uniform/],
    ['name: smoke', 'name: a/b', 10, /can't hold a \//],
    ['- file: dunes.glsl', '- name: smoke\n        file: a.glsl', 11, /used twice/],
    ['- file: dunes.glsl', '- name: dunes', 8, /"file" (is missing|should be text)/],
    ['version: 1', 'version: 2\nlights: 3', 2, /Update Glisten/],
    ['# My set, été', '```yaml', 1, /Markdown/],
    ['version: 1', '', 1, /Begin the file with the line "version: 1"/],
    ['  fade: 2', '\tfade: 2', 4, /Indent with spaces/],
    ['trails.glsl', '"fx\\trails\\glow.glsl"', 12, /Write a path with \//],
    ['presets:', 'layers: []\npresets:', 13, /"layers" stands twice/],
  ])('%j as %j is shown at its line', (from, to, line, message) => {
    const [error] = errorsOf(SHOW.replace(from, to));
    expect(error).toMatchObject({ file: 'show.yaml', line, message: expect.stringMatching(message) });
    expect(error.excerpt.at(-1).line).toBe(line);
  });

  test.each([
    [
      'aliases',
      `version: 1\na0: &a0 [1, 1]\n${Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`).join('\n')}`,
      /aliases expand/,
    ],
    ['brackets', `version: 1\nlayers: ${'['.repeat(50_000)}`, /nests over 64/],
    ['dashes', `version: 1\nlayers:\n${'- '.repeat(50_000)}`, /nests over 64/],
    ['an alias within itself', 'version: 1\nlayers: &a [*a]', /should be/],
  ])('of too many %s is refused', (_, text, message) => {
    expect(errorsOf(text)[0].message).toMatch(message);
  });

  test('of any kind is refused in words, with a line inside the file', () => {
    const pieces = fc.constantFrom(
      ...'\n\t :-[]{},#&*!|>"\'%@~?',
      '- ',
      'null',
      '<<: ',
      '__proto__',
      '1e999',
      '---\n',
    );
    let refused = 0;
    const property = fc.property(
      fc.nat(SHOW.length),
      fc.nat(12),
      fc.array(pieces, { maxLength: 3 }),
      (at, cut, added) => {
        const text = SHOW.slice(0, at) + added.join('') + SHOW.slice(at + cut);
        for (const { line, message } of errorsOf(text)) {
          refused++;
          expect(line).toBeLessThanOrEqual(text.split('\n').length);
          expect(message).not.toMatch(/undefined|\[object|Invalid input/);
        }
      },
    );
    fc.assert(property, { seed: 2, numRuns: 400 });
    expect(refused).toBeGreaterThan(100);
  });
});

test.each([
  ['a BOM and CRLF', Buffer.from(`\ufeff${SHOW.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', Buffer.from(`\ufeff${SHOW}`, 'utf16le')],
  ['Latin-1', Buffer.from(SHOW, 'latin1')],
])('saved with %s, it is the same show', (_, bytes) => {
  expect(fileOf(bytes).document).toEqual(fileOf(SHOW).document);
});

describe('writing back', () => {
  const write = (text, values, presets = {}) => withChanges(fileOf(text), { values, presets });

  test('changes the lines that it must, and leaves all others as they were', () => {
    const values = {
      fade: 3,
      master: 0.9,
      'scenes/dunes/layers/dunes/uniforms/speed': 4,
      'layers/trails/uniforms/tint': [1, 0, 0],
    };
    const { text } = write(SHOW, values, { calm: { master: 0.5, fade: 1 }, loud: { master: 1 } });
    expect(text).toBe(
      `${SHOW.replace('fade: 2          # slow', 'fade: 3 # slow')
        .replace('{ speed: 2, tint: [1, 0.5, 0] }', '{speed: 4, tint: [1, 0.5, 0]}')
        .replace('    layers/trails/opacity: 0.2\n', '    fade: 1\n  loud:\n    master: 1\n')}values:
  master: 0.9
  layers/trails/uniforms/tint: [1, 0, 0]
`,
    );
  });

  test('leaves a comment after a key, or under it, where it is', () => {
    const text = 'version: 1\nlayers:  # on top\n  - a.glsl\nvalues:\n  # quiet\n  master: 1\n';
    expect(write(text, { master: 0.5 }).text).toBe(text.replace('master: 1', 'master: 0.5'));
  });

  test('keeps the line ends and the indentation', () => {
    const text = 'version: 1\r\nlayers:\r\n    - file: a.glsl\r\n      uniforms:\r\n';
    const { bytes } = write(text, { 'layers/a/uniforms/x': 1 });
    expect(Buffer.from(bytes).toString()).toBe(`${text}          x: 1\r\n`);
  });

  test('sets one of the layers that share an anchor, and not the other', () => {
    const text = `version: 1
layers:
  - &fx { file: fx.glsl, uniforms: &slow { speed: 1 } }
  - *fx
  - { <<: *fx, name: third }
  - { file: b.glsl, uniforms: *slow }`;
    const addresses = ['fx', 'fx-2', 'third', 'b'].map((name) => `layers/${name}/uniforms/speed`);
    for (const address of addresses) {
      const values = valuesOf(write(text, { [address]: 5 }).document);
      expect(addresses.map((each) => values.get(each))).toEqual(
        addresses.map((each) => (each === address ? 5 : 1)),
      );
    }
  });

  test('gives any preset back under its name', () => {
    const name = fc.oneof(
      fc.string({ minLength: 1, maxLength: 12, unit: 'grapheme' }),
      fc.constantFrom('1', 'true', 'null', '~', '<<', '# a', 'a: b'),
    );
    const property = fc.property(name, (preset) => {
      expect(write(SHOW, {}, { [preset]: { master: 0.25 } }).document.presets[preset]).toEqual({
        master: 0.25,
      });
    });
    fc.assert(property, { seed: 3, numRuns: 60 });
  });
});
