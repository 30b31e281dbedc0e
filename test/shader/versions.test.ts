import { describe, expect, test } from 'vitest';
import { RGB, render } from '../support/index.ts';
import { useRenderer } from './support.ts';

const { check, colour, draw } = useRenderer();

const OLD = ['', '#version 100', '#version 110', '#version 120'];
const NEW = [
  '130',
  '140',
  '150',
  '300 es',
  '310 es',
  '330',
  '330 core',
  '410 core',
  '450 compatibility',
  '460',
].map((version) => `#version ${version}`);

describe('every kind of #version', () => {
  test.each([...OLD, ...NEW])('"%s" takes gl_FragColor, varying and texture2D', async (version) => {
    const source = `${version}
#ifdef GL_ES
precision mediump float;
#endif
uniform sampler2D nothing;
varying vec2 uv;
void main() { gl_FragColor = texture2D(nothing, uv) + vec4(0.0, step(0.4, uv.x), 0.0, 0.0); }`;
    expect(await colour(source)).toEqual(RGB.green);
  });

  test.each(NEW)('"%s" takes an output of its own', async (version) => {
    const source = `// A licence may come first.\n${version}\nprecision highp float;
layout(location = 0) out vec4 paint;\nvoid main() { paint = vec4(0, 1, 0, 1); }`;
    expect(await colour(source)).toEqual(RGB.green);
  });

  test.each([...OLD, ...NEW])('a typo on line 4 is on line 4 under "%s"', async (version) => {
    const { errors } = await check(
      `${version}\n/* two\nlines */ void main() {\n\tgl_FragColor  =  vec4(tiem);\n}`,
    );
    expect(errors).toMatchObject([
      { file: 'a.glsl', line: 4, column: 24, message: expect.stringContaining('tiem') },
    ]);
  });
});

/** Each sets `g` to 1, by something that some author's compiler lets through. */
const LENIENCIES = {
  'reserved words as names': [
    'float union(float cast, float long) { float half = cast + long; return half; }',
    'union(0.5, 0.5)',
  ],
  'newer keywords as names': [
    'float f(float smooth) { float sample = smooth, buffer = 1.0; return sample * buffer; }',
    'f(1.0)',
  ],
  'a sampler called texture': ['uniform sampler2D texture;', 'texture2D(texture, vec2(0.5)).a'],
  'a function called texture': [
    'uniform sampler2D s; float texture(vec2 p) { return texture2D(s, p).a; }',
    'texture(vec2(0.5))',
  ],
  'an int returned as a float': ['float one() { return 1; }', 'one()'],
  'a local const set from a variable': [
    'float f(float x) { const float y = x; const int n = 2; float a[n]; return y; }',
    'f(1.0)',
  ],
  'a global const set from a uniform': [
    'uniform float time;\n#define T time\nconst float a = T + 1.0; const float b = a;',
    'b',
  ],
  'new forms of built-ins': [
    'float max(vec3 v) { return max(v.x, v.y); }\nvec2 pow(vec2 v, float e) { return pow(v, vec2(e)); }',
    'max(vec3(pow(vec2(1.0), 2.0), 0.0))',
  ],
  'its own version of a newer built-in': [
    'float round(float x) { return 1.0; } mat2 inverse(mat2 m) { return m; }',
    'round(inverse(mat2(0.0))[0].x)',
  ],
  gl_TexCoord: ['', 'step(0.5, gl_TexCoord[0].s) * step(gl_TexCoord[0].t, 0.6)'],
  'variables that start at zero': [
    'struct S { vec2 v; float a[2]; };\nfloat f() { S s; float t; for (float i; i < 4.0; i++) t += 0.25; return t + s.v.x + s.a[1]; }',
    'f()',
  ],
  'an out parameter left alone': [
    'void hit(out float t) { if (gl_FragCoord.x < 0.0) t = 0.0; }\nfloat f() { float t = 1.0; hit(t); return t; }',
    'f()',
  ],
  'a small power of a negative number': ['uniform float zero;', '-pow(zero - 1.0, 3.0)'],
  'variables named like functions that are called in their scope': [
    `struct S { float mix; }; uniform float mix = 1.0; float r(float x) { return x; }
float f(float step) { float r = r(step(0.5, step)); return r(vec2(r).r); }
float g() { for (float abs = 0.0; abs < 1.0; abs++) return 1.0 + abs(abs); return 0.0; }`,
    'mix(0.0, f(1.0) * g(), S(mix).mix)',
  ],
  'a newer type as a name': ['float mat4x3(float uvec2) { return uvec2; }', 'mat4x3(1.0)'],
  'arrays of newer types': [
    'const uint[2] bits = uint[](0u, 1u); float f(int, uint[2], uint); float f(int i, uint[2] a, uint b) { return float(a[i] + b); }',
    'f(1, bits, uint(0))',
  ],
  'a struct with no name': ['struct { float a; vec2 b, c; } state;', '1.0 + state.c.y'],
  'a const result': ['const float one() { return 1.0; }', 'one()'],
  'length without its brackets': [
    'const float three[3] = float[](0.0, 0.0, 0.0);',
    'float(three.length == 3)',
  ],
  'a macro with no space before its body': ['#define HALF(1./2.)\n#define TWICE(x)(x+x)', 'TWICE(HALF)'],
  'signs that meet in a macro': ['#define FLIP(v) -v\n#define MORE(v) + v', 'FLIP(-.5)+MORE(.5)'],
  'a macro that closes a brace': [
    '#define NEXT } if (\nfloat f() { float x = 0.0; if (true) { x = 0.5; NEXT true) { x += 0.5; } return x; }',
    'f()',
  ],
  "a condition among a macro's arguments": [
    '#define SAME(x) x',
    'SAME(\n#ifdef SAME\n1.0\n#else\n0.0\n#endif\n)',
  ],
  'variables that macros declare, and arrays of any length, which start at zero': [
    `#define SUM(n) float n; for (float i; i < 4.0; i++) n += 0.25;
#define FIELDS float x; float y;
#define LEVEL float level;
struct S { FIELDS }; uniform LEVEL
const int N = 70; float all[N];
float f() { SUM(t) S s; vec2 some[N]; return t + some[N - 1].y + all[3] + level; }`,
    'f()',
  ],
  'small powers where a constant is needed': [
    `uniform float u = pow(0.5, 2.0);
float f() { float a[int(pow(2.0, 2.0))]; switch (4) { case int(pow(2.0, 2.0)): return u * float(a.length()); } return 0.0; }`,
    'f()',
  ],
  "a macro with a struct's name": [
    'struct C { float a, b; };\n#define C(x) x\nfloat f() { C c; c.a = C(1.0); return c.a; }',
    'f()',
  ],
  'a macro for the word struct': [
    '#define RECORD struct\nRECORD Pair { float a; float b; };\nfloat f() { Pair p; return p.b + 1.0; }',
    'f()',
  ],
  'a variable with the name of a macro that has parameters': [
    `#define up(x) vec2(0, x)
#define CALL(g) g(1.0)
float f() { vec2 up = CALL(up); return dot(vec2(1), up); }
#define AFTER f()`,
    'AFTER',
  ],
  'a directive in a macro that is never used': ['#define IDEA(x) \\\n#ifdef x', '1.0'],
  'an array of structs straight after a macro': [
    'struct M { float a; };\n#define TOP float top = 1.0;\nTOP\nM[1] list = M[1](M(1.0));',
    'list[0].a * top',
  ],
  'initialisers in braces': [
    `struct S { vec2 v; float a[2]; mat2 m; };
const S both[] = { { {0, 0.25}, {0.0, 0.25}, { {1, 0}, {0.25, 1} } }, S(vec2(0), float[](0.0, 0.0), mat2(1)), };
layout(binding = 0) uniform sampler2D s;
float f() { float x = 0.0, list[2] = {x, 0.25}; return both[0].v.y + both[0].a[1] + both[0].m[1].x + list[1]; }`,
    'f()',
  ],
  'packed numbers': [
    `uniform float one = 1.0;
bool halves(vec2 v, uint bits, vec2 back) { return packHalf2x16(v * one) == bits && unpackHalf2x16(bits * uint(one)) == back; }`,
    `float(halves(vec2(1, -2.5), 0xc1003c00u, vec2(1, -2.5)) && halves(vec2(65504, 0.1), 0x2e667bffu, vec2(65504, 0.0999755859375))
  && halves(vec2(exp2(-20.0), 0), 16u, vec2(exp2(-20.0), 0)) && packHalf2x16(vec2(1e9 * one, 0)) == 0x7c00u
  && packSnorm2x16(vec2(-one, 0.25)) == 0x20008001u && unpackSnorm2x16(0x7fff8000u * uint(one)) == vec2(-1, 1)
  && packUnorm2x16(vec2(0, one)) == 0xffff0000u && packSnorm4x8(vec4(one, -one, 0, one)) == 0x7f00817fu
  && unpackUnorm4x8(0xff00u * uint(one)) == vec4(0, 1, 0, 0))`,
  ],
  'a macro defined twice': ['#define A 0.0\n#define A 1.0', 'A'],
  'a uniform declared twice': ['uniform float a, time;\nuniform float time, b = 1.0, a;', 'b + a + time'],
  'an unfinished function that nothing calls': ['float later(vec2 p) { }', '1f'],
  'WebGL extensions after code': [
    'uniform sampler2D s;\n#extension GL_EXT_shader_texture_lod : require',
    'texture2DLodEXT(s, vec2(0.0), 0.0).a',
  ],
  'pasted spaces and continued lines': ['#define ONE \\\n 1.0 // é\nfloat\u00a0one\u200b= ONE;', 'one'],
};

function shaderOf([declarations, green]: string[]) {
  return `${declarations}\nvoid main() { gl_FragData[0] = vec4(0.0, ${green}, 0.0, 1.0); }`;
}

describe('leniencies', () => {
  test.each(Object.entries(LENIENCIES))('%s', async (_name, parts) => {
    const { image, notes } = await draw(shaderOf(parts));
    expect([image.centre, notes]).toEqual([RGB.green, []]);
  });

  test.each([410, 330])('all hold on a driver that stops at GLSL %d', async (version) => {
    // Each layer passes on green only if it got green and made green itself.
    const sources = [['', `float(__VERSION__ == ${version})`], ...Object.values(LENIENCIES)].map(
      ([declarations, green], index) =>
        shaderOf([
          `${declarations}\nuniform sampler2D prev_layer;`,
          index === 0 ? green : `(${green}) * texelFetch(prev_layer, ivec2(16), 0).g`,
        ]),
    );
    const files = Object.fromEntries(sources.map((source, index) => [`${index}.glsl`, source]));
    const env = {
      MESA_GL_VERSION_OVERRIDE: `${version / 100}`,
      MESA_GLSL_VERSION_OVERRIDE: `${version}`,
      MESA_EXTENSION_OVERRIDE: '-GL_ARB_shading_language_420pack -GL_ARB_shading_language_packing',
    };
    const { image } = await render({ files, args: Object.keys(files), env });
    expect(image.centre).toEqual(RGB.green);
  });

  test('valid GLSL that a leniency would break is compiled as written', async () => {
    const hidden = '#define OPEN struct S {\nOPEN float a; float b; };';
    const { image, notes } = await draw(shaderOf([hidden, 'S(0.0, 1.0).b']));
    expect([image.centre, notes]).toEqual([RGB.green, [expect.stringContaining('as written')]]);
  });

  test('a function that is called must still return its value', async () => {
    const { errors } = await check(shaderOf(['float f() { }', 'f()']));
    expect(errors).toMatchObject([{ line: 1, message: expect.stringContaining('return') }]);
  });
});

test.each([
  ['in Corner { vec2 v_texcoord; flat int other; } corner;', 'corner.v_texcoord'],
  ['in Corner { vec4 tint; vec2 uv; };', 'uv'],
])('the members of %s are filled like any varying', async (block, uv) => {
  const { image } = await draw(`#version 150\n${block}\nvoid main() { gl_FragColor.rg = step(0.5, ${uv}); }`);
  expect([image.pixel(2, 2), image.pixel(37, 17)]).toEqual([RGB.green, RGB.red]);
});
