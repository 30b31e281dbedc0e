import { join } from 'node:path';
import { expect, test } from 'vitest';
import { numberedVideo } from '../pictures/rigs.ts';
import { fill, Glisten, GREEN, RED, RGB, runGlisten, runOk, startShow, tempDir } from '../support/index.ts';
import { pathWith } from './rigs.ts';

test('the newest Node and ffmpeg play, reload and follow FUDI', async () => {
  const env = { PATH: pathWith('newest') };
  expect(process.version).toMatch(/^v26\./);
  expect(await runOk('env', ['ffmpeg', '-version'], { env })).toMatch(/^ffmpeg version 9\./);
  const show = await startShow({ files: { 'a.glsl': RED }, args: ['a.glsl'], env });
  await show.waitForColour(RGB.red);
  show.save('a.glsl', fill('vec3(0.0, 1.0, m0)', 'uniform float m0;'));
  await show.waitForColour(RGB.green);
  show.send('1;');
  await show.waitForColour([0, 255, 255]);
  expect(await show.stop()).toMatchObject({ code: 0, stderr: expect.not.stringMatching(/deprecat/i) });
});

test('an ffmpeg that is too old is named as the cause', async () => {
  const env = { PATH: pathWith('outdated') };
  const TOO_OLD = /ffmpeg 4\.4 is too old\. Install 5\.1 or later/;
  const cwd = tempDir({
    'a.glsl': fill('texture(clip, vec2(0.5)).rgb', 'uniform sampler2D clip;'),
    'b.glsl': GREEN,
  });
  await numberedVideo(join(cwd, 'clip.mp4'), 3, '10');
  expect((await runGlisten(['devices'], { env })).stdout).toMatch(TOO_OLD);

  const args = 'render --texture clip=clip.mp4 --frames 1 --size 8x8 --out %d.png a.glsl'.split(' ');
  expect(await runGlisten(args, { cwd, env })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(TOO_OLD),
  });

  const show = new Glisten('--headless --primary-res 16x16 --stream set.mp4 b.glsl'.split(' '), { cwd, env });
  await show.waitForLine(TOO_OLD);
  expect((await show.stop()).stderr).not.toContain('Streamed');
});
