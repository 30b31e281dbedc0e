import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { bundled } from '../../src/paths.ts';
import { fill, render, runGlisten, tempDir } from '../support/index.ts';

/** Each GLSL expression, and the value that it must have. */
const FACTS: [actual: string, expected: string][] = [
  ['uncentred(centred(vec2(90, 30)), vec2(90, 30))', 'gl_FragCoord.xy / vec2(90, 30)'],
  ['rotate(vec2(1, 0), PI / 2.0)', 'vec2(0, 1)'],
  ['polar(vec2(0, -2))', 'vec2(2, 0.25)'],
  ['tile(vec2(2.25, -0.75), 1.0)', 'vec2(0.25)'],
  ['mirror(vec2(1.25, -0.25))', 'vec2(0.75, 0.25)'],
  ['kaleidoscope(vec2(-1, -3), 4.0)', 'vec2(3, 1)'],
  ['vec3(glide(3.0, 0.5), glide(3.25, 0.5), glide(3.7, 0.5))', 'vec3(2, 2.875, 3)'],
  ['hash(vec2(3.1, -4.1))', 'hash(vec2(3.9, -4.9))'],
  ['vec2(noise(7.0), noise(vec2(2, -5)))', 'vec2(hash(7.0), hash(vec2(2, -5)))'],
  ['fbm(vec2(0.3), 1)', 'noise(vec2(0.3))'],
  ['voronoi(0.1 + 0.8 * hash3(vec2(0)).xy).xz', 'vec2(0, hash3(vec2(0)).z)'],
  ['vec2(sdCircle(vec2(3, 4), 1.0), sdSphere(vec3(0), 1.0))', 'vec2(4, -1)'],
  ['vec2(sdBox(vec2(4, 6), vec2(1, 2)), sdBox(vec3(0), vec3(1, 2, 3)))', 'vec2(5, -1)'],
  ['sdSegment(vec2(5, 4), vec2(0), vec2(2, 0))', '5.0'],
  ['vec2(sdPolygon(vec2(0, -3), 1.0, 3.0), sdPolygon(vec2(4, 5), 1.0, 4.0))', 'vec2(2, 5)'],
  ['sdTorus(vec3(0, 1, 2), 2.0, 0.25)', '0.75'],
  ['vec2(smoothUnion(1.0, 1.0, 1.0), smoothUnion(1.0, 3.0, 1.0))', 'vec2(0.75, 1)'],
  ['vec3(cover(0.0, 0.1), cover(-1.0, 0.1), glow(0.1, 0.1))', 'vec3(0.5, 1, 0.5)'],
  ['cameraRay(vec2(1, 0), vec3(0, 0, 5), vec3(0), 1.0)', 'normalize(vec3(1, 0, -1))'],
  ['march(vec3(0, 0, 5), vec3(0, 0, -1), 0.0, 9.0)', '4.0'],
  ['step(9.0, march(vec3(0, 2, 5), vec3(0, 0, -1), 0.0, 9.0))', '1.0'],
  ['vec4(surfaceNormal(vec3(0, 1, 0)), openness(vec3(0, 1, 0), vec3(0, 1, 0), 0.5))', 'vec4(0, 1, 0, 1)'],
  ['vec4(hex(0xff3300), luma(vec3(1)))', 'vec4(1, 0.2, 0, 1)'],
  ['ramp(0.5, vec3(0), vec3(1), vec3(3), vec3(9))', 'vec3(2)'],
  ['rainbow(1.0 / 3.0)', 'vec3(0.25, 1, 0.25)'],
  ['ember(1.0) + lagoon(0.0)', 'hex(0xfff2b8) + hex(0x01030f)'],
  ['shiftHue(vec3(1, 0, 0), 1.0 / 3.0)', 'vec3(0, 1, 0)'],
  ['expose(vec3(-1, 0, 99))', 'vec3(0, 0, 1)'],
  ['blendAdd(BELOW, ABOVE)', 'vec3(0.7, 1, 1)'],
  ['blendMultiply(BELOW, ABOVE)', 'vec3(0.1, 0.45, 0.4)'],
  ['blendScreen(BELOW, ABOVE)', 'vec3(0.6, 0.9, 1)'],
  ['blendOverlay(BELOW, ABOVE)', 'vec3(0.2, 0.8, 1)'],
  ['blendLighten(BELOW, ABOVE) - blendDarken(BELOW, ABOVE)', 'vec3(0.3, 0.15, 0.6)'],
  ['blendDifference(BELOW, ABOVE)', 'vec3(0.3, 0.15, 0.6)'],
  ['cameraUv(vec2(0), vec2(100), vec2(40, 20))', 'vec2(0.25, 1)'],
];

const FILES = readdirSync(bundled('includes')).filter((name) => name !== 'scene.glsl');
const FIELD = 'float field(vec3 p) { return length(p) - 1.0; }';
const include = (name: string) => `#include "${name}"\n`;

test('each function gives the value that its description promises', async () => {
  const checks = FACTS.map(([actual, expected]) => `distance(${actual}, ${expected}) < 0.003`);
  const declarations = `${FILES.map(include).join('')}${FIELD}
const vec3 BELOW = vec3(0.2, 0.75, 1.0), ABOVE = vec3(0.5, 0.6, 0.4);`;
  const files = { 'a.glsl': fill(`vec3(bool[](${checks.join(',\n')})[int(gl_FragCoord.x)])`, declarations) };
  const { image } = await render({ files, args: ['--size', `${FACTS.length}x1`, 'a.glsl'] });
  expect(FACTS.filter((_, column) => image.pixel(column, 0)[0] !== 255)).toEqual([]);
});

test('hashes are even and unrelated to their neighbours, also far from the origin', async () => {
  const cell = 'gl_FragCoord.xy + 1e6';
  const files = { 'a.glsl': fill(`vec3(hash(${cell}), hash3(${cell}).xz)`, include('noise.glsl')) };
  const { data } = (await render({ files, args: ['--size', '64x64', 'a.glsl'] })).image;
  const meanGap = (step: number) =>
    data.subarray(step).reduce((sum, value, at) => sum + Math.abs(value - data.readUInt8(at)), 0) /
    (data.length - step);
  // Two independent even numbers are a third apart on average.
  for (const step of [1, 3, 64 * 3]) expect(meanGap(step) / 255).toBeCloseTo(1 / 3, 1);
});

test('each file compiles by itself', async () => {
  const cwd = tempDir(
    Object.fromEntries(FILES.map((name) => [`use-${name}`, fill('vec3(1)', include(name) + FIELD)])),
  );
  const { code, stdout, stderr } = await runGlisten(['check', ...readdirSync(cwd)], { cwd });
  expect(code, stdout + stderr).toBe(0);
});
