import { expect, test } from 'vitest';
import { prepared, useRenderer } from '../shader/support.ts';
import { render } from '../support/index.ts';
import { SINE_ARGS, sine } from './support.ts';

const { check, draw, colour } = useRenderer();

const VALUE = 'vec4(r.x / 255., t, f / 255. + 0. * gl_FragCoord.x, 0)';

test.each([
  `for(float i,s;i++<2.;)if(s>9.)s=0.;else if(FC.x>0.){o+=${VALUE}*.5;}`,
  `gl_FragColor=${VALUE};`,
  `void main(){o=${VALUE};}`,
  `float half(float x){return x;}void main(){gl_FragColor=${VALUE}*half(1.);}`,
  `precision highp float;uniform vec2 r;uniform float t,f;out vec4 o;void main(){o=${VALUE};}`,
  `precision highp float;uniform vec2 r;uniform float t,f;void main(){gl_FragColor=${VALUE};}`,
])('%s', async (source) => {
  const { dialect, image, alpha } = await draw(source, { frames: 3 });
  expect([dialect, image.centre, alpha]).toEqual(['twigl', [40, 51, 3], 255]);
});

test.each([
  'void main() { vec3 p, o; float a, r = 1.0; gl_FragColor = vec4(o + p, r); }',
  'uniform vec2 r; uniform float t; void main() { gl_FragColor = vec4(r, t, 1.0); }',
  'float f(vec2 r) { return r.x; } void main() { gl_FragColor.r = f(vec2(1.0)); }',
])("short names of the author's own are left alone: %s", (source) => {
  expect(prepared(source).dialect).toBe('glslr');
});

test('b is the last frame, in floats and with its alpha', async () => {
  expect(await colour('vec4 p=texture(b,FC.xy/r);o=vec4(p.a/2550.,0,0,p.a+100.);', { frames: 4 })).toEqual([
    30, 0, 0,
  ]);
});

test('two outputs both read the last frame', async () => {
  const source = 'o0=vec4(texture(b1,m).x/255.,texture(b0,m).y+1./255.,0,0);o1=texture(b1,m)+10.;';
  expect(await colour(source, { frames: 4 })).toEqual([30, 4, 0]);
});

test('s follows the sound', async () => {
  const files = { 'a.glsl': 'o.r=s;', 'sine.raw': sine(440, 0.5) };
  const { frames } = await render({
    files,
    args: ['a.glsl', ...SINE_ARGS, '--frames', '20', '--size', '4x4'],
  });
  expect(frames.at(-1).centre[0]).toBeGreaterThan(50);
});

test.each([
  ['hsv(.5,.8,1.)', [51, 255, 255]],
  ['vec3(rotate2D(PI/2.)*vec2(1,0),PI2/PI*.1)', [0, 255, 51]],
  ['rotate3D(PI/2.,vec3(2,0,0))*vec3(.2,1,0)', [51, 0, 255]],
  // As twigl's own functions give them in Chromium.
  [
    '.5+.5*vec3(snoise2D(vec2(3.3,-7.1)),snoise3D(vec3(3.3,-7.1,.4)),snoise4D(vec4(3.3,-7.1,.4,9.2)))',
    [166, 119, 158],
  ],
])('the library has %s', async (value, expected) => {
  expect(await colour(`o.rgb=${value};`)).toEqual(expected);
});

test("an error is on the author's line and column", async () => {
  expect((await check('o+=1.;\no.r=tiem;')).errors).toMatchObject([{ line: 2, column: 5 }]);
});
