import { describe, expect, test } from 'vitest';
import { guardEndlessLoops } from '../../src/shader/glsl/endless.ts';
import { outlineOf } from '../../src/shader/glsl/outline.ts';
import { generated } from '../../src/shader/glsl/tokens.ts';
import { RGB, render, runGlisten, tempDir } from '../support/index.ts';

const shader = (statements: string, before = '') => `${before}
uniform float m0;
void main() {
  float x = gl_FragCoord.x;
  ${statements}
  gl_FragColor = vec4(step(1e30, x), 1.0, 0.0, 1.0);
}`;

describe('a loop whose condition can never change', () => {
  test.each([
    'for (int i = 0; i < 10;) { x += sin(x + float(i)); }',
    'for (int i = 0; i < STEPS;) x += 0.01;',
    'int i = 0; while (i < 100) { x = cos(x); }',
    'while (true) { x += 1.0; }',
    'for (;;) { x += 1.0; }',
    'for (int i = 0; i < 3; i++) { for (int j = 0; j < 3; i++) x += sin(x); }',
  ])('is refused, though the compiler would drop it: %s', async (loop) => {
    const cwd = tempDir({ 'a.glsl': shader(loop, '#define STEPS 10') });
    const { code, stderr } = await runGlisten(['check', 'a.glsl'], { cwd });
    expect(stderr).toMatch(/a\.glsl: refused.*loop that never ends/);
    expect(code).toBe(1);
  });

  test('does no harm while it is not reached', async () => {
    const files = { 'a.glsl': shader('if (m0 > 0.5) { while (true) x += 1.0; } while (m0 > 0.5) x++;') };
    expect((await render({ files, args: ['a.glsl'] })).image.centre).toEqual(RGB.green);
  });
});

test.each([
  ['for (int i = 0; i < 9; i++) x++;', ''],
  ['for (int i = 0; ++i < 9;) {}', ''],
  ['for (vec2 p; p.x < 9.0;) p.xy += 1.0;', ''],
  ['while (true) { if (x++ > 9.0) break; }', ''],
  ['for (int i = 0; i < 9;) if (x > 0.0) x--; else i++;', ''],
  ['int i = 0; do { i++; } while (i < 9);', ''],
  ['for (int i = 0; i < 9;) bump(x, i);', 'void bump(float a, inout int n) { n++; }'],
  ['while (count < 9) bump();', 'int count; void bump() { count++; }'],
  ['while (more()) {}', 'int count; bool more() { return ++count < 9; }'],
  ['for (int i = 0; i < 9;) { NEXT; }', '#define NEXT i++'],
])('a loop that can end is left as it is: %s', (loop, before) => {
  const tokens = generated(shader(loop, before));
  expect(guardEndlessLoops(tokens, outlineOf(tokens))).toEqual({ tokens, prelude: '' });
});
