import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { numberedVideo, numberOf } from '../pictures/rigs.ts';
import { render, tempDir } from '../support/index.ts';

/** Two seconds, at ten pictures a second. */
const video = async () => readFileSync(await numberedVideo(join(tempDir(), 'clip.mp4'), 20, '10'));

test("VEDA's SPEED plays one file at several rates", async () => {
  const files = {
    'a.frag': `/*{ IMPORTED: { plain: { PATH: 'clip.mp4' }, fast: { PATH: 'clip.mp4', SPEED: 3 } } }*/
uniform sampler2D plain, fast;
void main() { gl_FragColor = gl_FragCoord.x < 16.0 ? texture2D(plain, vec2(0.5)) : texture2D(fast, vec2(0.5)); }`,
    'clip.mp4': await video(),
  };
  const { frames } = await render({ files, args: ['a.frag', '--fps', '5', '--frames', '5'] });
  const shownAt = (x) => frames.map((frame) => numberOf(frame.pixel(x, 8)));
  expect(shownAt(8)).toEqual([0, 2, 4, 6, 8]);
  expect(shownAt(24)).toEqual([0, 6, 12, 18, 4]);
});

test.each([
  ['--texture', '', ['--texture', 'u_tex0=clip.mp4']],
  ['a comment', '// clip.mp4', []],
])("glslViewer's uniforms describe a video that %s names", async (_name, comment, flags) => {
  const files = {
    'a.frag': `uniform sampler2D u_tex0; ${comment}
uniform float u_tex0Time, u_tex0Duration, u_tex0Fps, u_tex0CurrentFrame, u_tex0TotalFrames;
void main() {
  vec3 length = vec3(u_tex0Duration, u_tex0Fps, u_tex0TotalFrames), place = vec3(u_tex0Time * 10.0, u_tex0CurrentFrame, 0);
  gl_FragColor = vec4((gl_FragCoord.x < 16.0 ? length : place) / 255.0, 1);
}`,
    'clip.mp4': await video(),
  };
  const { frames } = await render({ files, args: ['a.frag', ...flags, '--fps', '2', '--frames', '6'] });
  expect([frames[5].pixel(8, 8), frames[5].pixel(24, 8)]).toEqual([
    [2, 10, 20],
    [5, 5, 0],
  ]);
});
