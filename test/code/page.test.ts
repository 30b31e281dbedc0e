import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CodeView } from '../../src/engine/code/code-view.ts';
import { layOut, rowsOf } from '../../src/engine/code/page.ts';
import { CODE_COLOURS } from '../../src/protocol/frame.ts';

const HD = { width: 1280, height: 720 };
const SLOT = { key: 'layers/a', path: 'a.glsl', hasInput: false };
const versionOf = (files) => ({
  record: { files: new Map(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)])) },
});

/** A page as text, colours and the rows that are lit. */
function read({ width, height, data }) {
  const rows = Array.from({ length: height }, (_, row) => {
    const cells = Array.from({ length: width }, (_, at) => data.subarray((row * width + at) * 4));
    const text = String.fromCharCode(...cells.map(([code]) => code || 32)).trimEnd();
    const colourOf = (part) => Object.keys(CODE_COLOURS)[cells[text.indexOf(part)][1]];
    return { number: text.slice(1, 5).trim(), text: text.slice(7), colourOf, lit: cells[0][3] > 0 };
  });
  return rows.filter(({ number, text }) => number || text);
}
const pageOf = (...lines) => read(layOut(lines, new Set(), 0, { width: 100, height: 20 }));

describe('a page of code', () => {
  test('colours each kind of word, and a comment through its lines', () => {
    const [first, , third] = pageOf('uniform vec3 tint = mix(1.5e-3, b); /* <b>if</b>', 'for', 'x */ float');
    expect(['uniform', 'vec3', 'tint', 'mix', 'e-3', ';', '<b>if</b>'].map(first.colourOf)).toEqual([
      ...['keyword', 'type', 'plain', 'call', 'number', 'symbol', 'comment'],
    ]);
    expect(['x', 'float'].map(third.colourOf)).toEqual(['comment', 'type']);
  });

  test.each([
    ['#include "/home/zoë/my sets/noise.glsl"', '#include "noise.glsl"'],
    ['#include <lygia/math/const.glsl>', '#include <const.glsl>'],
    ['//#include ../../lib/a.glsl', '//#include a.glsl'],
    [String.raw`#iChannel0 "file://C:\Users\zoe\wall.png"`, '#iChannel0 "wall.png"'],
    ['  "PATH": "../private/cat.png"', '  "PATH": "cat.png"'],
    ['uniform sampler2D t; // ~/Pictures/cat.png', 'uniform sampler2D t; // cat.png'],
    ['// from /Users/zoe/Desktop/old.frag', '// from old.frag'],
    ['float r = a/b/c; // width/height, 1/2', 'float r = a/b/c; // width/height, 1/2'],
    ['// https://example.org/view/abc', '// https://example.org/view/abc'],
  ])('shows %s as %s', (line, shown) => {
    expect(pageOf(line)[0].text).toBe(shown);
  });

  test('of any text holds only letters of the font, and wraps a line without losing any', () => {
    const line = fc.stringMatching(/^[a-z0-9(){}=+ ]{1,70}$/);
    fc.assert(
      fc.property(line, fc.array(fc.string({ unit: 'binary' })), (first, others) => {
        const { data, ...size } = layOut([first, ...others], new Set(), 0, { width: 37, height: 8 });
        const rows = read({ data, ...size }).slice(0, rowsOf(first, size.width));
        expect(rows.map(({ text }) => text.replaceAll(' ', '')).join('')).toBe(first.replaceAll(' ', ''));
        const codes = data.filter((_, at) => at % 4 === 0);
        expect(codes.filter((code) => code > 0 && (code & 127) < 32)).toHaveLength(0);
      }),
      { seed: 7, numRuns: 200 },
    );
  });
});

describe('the view', () => {
  const long = Array.from({ length: 2000 }, (_, at) => `float f${at};`);

  test('goes to a change, lights it for a moment, and scrolls to the next', () => {
    const view = new CodeView();
    const texts = [long, long.with(1500, 'vec2 p;'), long.with(1500, 'vec2 p;').with(300, 'vec3 q;')];
    const [first, second, third] = texts.map((lines) => versionOf({ '/a.glsl': lines.join('\n') }));
    view.noteVersion(SLOT, first, second, true, 10);
    const lit = (clock) => read(view.node(clock, HD).page).filter((row) => row.lit);
    expect(lit(10)).toMatchObject([{ number: '1501', text: 'vec2 p;' }]);
    expect([view.node(10, HD).glow, view.node(13, HD).glow]).toEqual([1, 0]);
    view.noteVersion(SLOT, second, third, true, 20);
    const top = (clock) => Number(read(view.node(clock, HD).page)[0].number);
    expect([top(20) > 1400, top(20.1) < 1400, top(20.1) > 400]).toEqual([true, true, true]);
    expect(lit(21)).toMatchObject([{ number: '301', text: 'vec3 q;' }]);
  });

  test('shows the include that was edited, and the code inside a Shadertoy export', () => {
    const view = new CodeView();
    const [before, now] = ['one', 'two'].map((lib) => versionOf({ '/a.glsl': 'main', '/lib.glsl': lib }));
    view.noteVersion(SLOT, before, now, true, 0);
    expect(read(view.node(0, HD).page)).toMatchObject([{ text: 'two' }]);
    const version = versionOf({ '/a.json': JSON.stringify({ renderpass: [{ code: 'a;\nb;' }] }) });
    const { page } = new CodeView().node(0, HD, { slot: SLOT, version });
    expect(read(page).map(({ text }) => text)).toEqual(['a;', 'b;']);
  });
});
