import { expect, test } from 'vitest';
import { prepare, useRenderer } from '../shader/support.ts';
import { RGB, render } from '../support/index.ts';

const { check, draw } = useRenderer();

/** Three lines, then the start of a fourth that sets the colour, then the picture's width by the host's name. */
const DIALECTS = {
  glslr: ['#version 130\nuniform vec2 resolution;\nvoid main() {', 'gl_FragColor', 'resolution.x'],
  shadertoy: ['// A toy.\n\nvoid mainImage(out vec4 o, in vec2 p) {', 'o', 'iResolution.x'],
  glslviewer: [
    'precision mediump float;\nuniform vec2 u_resolution;\nvoid main() {',
    'gl_FragColor',
    'u_resolution.x',
  ],
  sandbox: [
    '#extension GL_OES_standard_derivatives : enable\nuniform vec2 resolution;\nvoid main() {',
    'gl_FragColor',
    'resolution.x',
  ],
  veda: ['/*{ frameskip: 1, }*/\nuniform vec2 resolution;\nvoid main() {', 'gl_FragColor', 'resolution.x'],
  bonzomatic: [
    '#version 410 core\nuniform vec2 v2Resolution; layout(location = 0) out vec4 o;\nvoid main() {',
    'o',
    'v2Resolution.x',
  ],
  isf: ['/*{ "INPUTS": []\n}*/\nvoid main() {', 'gl_FragColor', 'RENDERSIZE.x'],
};

test.each(Object.entries(DIALECTS))(
  '%s is recognised and knows its size',
  async (name, [head, output, width]) => {
    const { dialect, image } = await draw(`${head}\n${output} = vec4(${width} / 255.0, 0.0, 0.0, 1.0);\n}`);
    expect([dialect, image.centre]).toEqual([name, [40, 0, 0]]);
  },
);

test.each(Object.entries(DIALECTS))(
  '%s reports a typo on line 4 on line 4',
  async (name, [head, output, width]) => {
    for (const typo of ['tiem', '1.0 +* 2.0']) {
      const { dialect, errors } = await check(`${head}\n${output} = vec4(${width}, ${typo}, 0.0, 1.0);\n}`);
      expect([dialect, errors]).toMatchObject([name, [{ file: 'a.glsl', line: 4 }]]);
    }
  },
);

test("every dialect can be a layer after any other, and may declare Glisten's uniforms", async () => {
  const layers = Object.entries(DIALECTS).map(([name, [head, output]]) => {
    const declared = head.replace(/void main/, 'uniform sampler2D prev_layer; uniform float m0;\nvoid main');
    return [
      `${name}.glsl`,
      `${declared}\n${output} = texture(prev_layer, vec2(0.5)) + vec4(0.0, m0, 0.0, 0.0);\n}`,
    ];
  });
  const files = Object.fromEntries(layers);
  const { image } = await render({ files, args: [...Object.keys(files), '--set', `m0=${10 / 255}`] });
  expect(image.centre).toEqual([0, 70, 0]);
});

test.each([
  ['names in comments', '// mainImage iTime RENDERSIZE u_time\nvoid main() {}', 'glslr'],
  ['longer names', 'float iTimer, my_u_time; void main() {}', 'glslr'],
  ['a float with the name of a VEDA texture', 'uniform float note; void main() {}', 'glslr'],
  ["glslr's names under a WebGL preamble", '#ifdef GL_ES\n#endif\nuniform float m0; void main() {}', 'glslr'],
  [
    'a port that defines what it needs',
    'varying vec2 surfacePosition;\n#define iTime 1.0\nvoid mainImage() { iTime; } void main() {}',
    'sandbox',
  ],
  ['a header that does not parse', '/*{ "INPUTS": [ oops }*/ void main() {}', 'isf'],
])('%s', (_name, source, dialect) => {
  const result = prepare(source);
  expect(result.ok ? result.source.dialect : result.dialect).toBe(dialect);
});

test.each([
  ['shadertoy', 'void mainImage(out vec4 o, vec2 p) { o = PAINT; }'],
  ['veda', '/*{ audio: false }*/ void main() { gl_FragColor = PAINT; }'],
  ['sandbox', 'void main() { gl_FragColor = PAINT; }'],
])('%s gets the branch that a browser takes', async (name, code) => {
  const { dialect, image } = await draw(
    `#if defined(GL_ES) || defined(GL_ELSEWHERE)\n#define PAINT vec4(0, 1, 0, 1)\n#endif\n${code}`,
  );
  expect([dialect, image.centre]).toEqual([name, RGB.green]);
});

test("a file that could be glslr's gets the desktop's branch where that compiles", async () => {
  const source = '#ifdef GL_ES\n#define G 0\n#else\n#define G 1\n#endif\nvoid main() { gl_FragColor.g = G; }';
  expect((await draw(source)).image.centre).toEqual(RGB.green);
});

test("the Book of Shaders' names need no declaration", async () => {
  const { dialect, image } = await draw(
    'void main() { gl_FragColor = vec4(u_resolution / 255.0, u_time, 1); }',
    { frames: 3 },
  );
  expect([dialect, image.centre]).toEqual(['glslviewer', [40, 20, 51]]);
});

test("a host's name means nothing with another kind of type", async () => {
  const source =
    'uniform vec2 u_resolution; uniform vec3 u_time = vec3(0, 1, 0); void main() { gl_FragColor = vec4(u_time, 1); }';
  expect((await draw(source, { frames: 3 })).image.centre).toEqual(RGB.green);
});

test.each([
  ['vec2 mainSound(int n, float t) { return vec2(0.0); }', 'sound shaders'],
  ['void mainCubemap(out vec4 o, vec2 p, vec3 from, vec3 to) {}', 'cube maps'],
  ['/*{ PASSES: [{ MODEL: { PATH: "deer.obj" } }] }*/ void main() {}', '3D models'],
  ['void main() { gl_Position = vec4(0.0); }', 'vertex shader'],
  ['float4 main(float4 at : SV_POSITION) : SV_TARGET { return at; }', 'HLSL'],
])('what we lack is named: %s', async (source, feature) => {
  expect((await check(source)).errors).toMatchObject([
    { line: 1, message: expect.stringContaining(feature) },
  ]);
});

test('on the Sandbox, a sampler of any name reads the last frame', async () => {
  const source =
    '#ifdef GL_ES\n#endif\nuniform sampler2D bb; void main() { gl_FragColor = texture2D(bb, vec2(0.5)) + 0.2; }';
  expect((await draw(source, { frames: 3 })).image.centre).toEqual([153, 153, 153]);
});
