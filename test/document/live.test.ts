import { chmodSync, lstatSync, readdirSync, readFileSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { INPUTS, latch } from '../live/support/shaders.ts';
import {
  BAD,
  BLUE,
  fill,
  freePort,
  Glisten,
  GREEN,
  RED,
  RGB,
  render,
  Show,
  startShow,
  tempDir,
  until,
} from '../support/index.ts';

const TINT = fill('tint', 'uniform vec3 tint = vec3(1.0, 0.0, 0.0);');
/** Keeps the most green that it was ever sent, in a buffer of its own. */
const KEEPER = `uniform float m0; uniform sampler2D u_doubleBuffer0, prev_layer; uniform vec2 u_resolution;
void main() {
  vec2 uv = gl_FragCoord.xy / u_resolution;
#ifdef DOUBLE_BUFFER_0
  gl_FragColor = vec4(0.0, max(m0, texture2D(u_doubleBuffer0, uv).g), 0.0, 1.0);
#else
  gl_FragColor = texture2D(prev_layer, uv) + texture2D(u_doubleBuffer0, uv);
#endif
}`;
const yaml = (...lines) => ['version: 1', ...lines, ''].join('\n');
const read = (show, name = 'show.yaml') => readFileSync(join(show.dir, name), 'utf8');
const press = (show, key) => show.child.stdin.write(key);
const again = async (show, args, env) =>
  new Show(show.screen, show.dir, await freePort(), { args, env, input: 'open' });

describe('a save of the show file', () => {
  test('adds, removes and reorders layers, and those that stay keep their values and feedback', async () => {
    const files = {
      'tint.glsl': TINT,
      'keeper.glsl': KEEPER,
      'red.glsl': RED,
      'show.yaml': yaml('layers: [tint.glsl, keeper.glsl]'),
    };
    const show = await startShow({ files, args: ['show.yaml'] });
    await show.waitForColour(RGB.red);
    show.send('1;');
    await show.waitForColour(RGB.yellow);
    show.send('0; glisten layers tint uniforms tint 0 0 1;');
    await show.waitForColour([0, 255, 255]);
    show.save('show.yaml', yaml('layers: [tint.glsl, red.glsl, keeper.glsl]'));
    await show.waitForColour(RGB.yellow);
    show.save('show.yaml', yaml('layers: [red.glsl, keeper.glsl, tint.glsl]'));
    await show.waitForColour(RGB.blue);
    show.save('show.yaml', yaml('layers: [tint.glsl, keeper.glsl]'));
    await show.waitForColour([0, 255, 255]);
  });

  test('that is broken, or names a broken shader, changes nothing; no frame is black', async () => {
    const scenes = (file) =>
      yaml(
        'options: { backbuffer: true }',
        `scenes: [{ name: one, layers: [${file}] }]`,
        'layers: [latch.glsl]',
      );
    const files = {
      'a.glsl': RED,
      'b.glsl': BAD,
      'latch.glsl': latch('seen.r + seen.g < 0.5'),
      'show.yaml': scenes('a.glsl'),
    };
    const show = await startShow({ files, args: ['show.yaml'] });
    await show.waitForColour(RGB.red);
    show.save('show.yaml', scenes('a.glsl').replace('layers: [latch', 'layrs: [latch'));
    await show.waitForLine(/show.yaml:4:1: .*Did you mean "layers"/);
    show.save('show.yaml', scenes('b.glsl'));
    await show.waitForLine(/stays as it was until b.glsl runs/);
    expect(show.screen.pixel()).toEqual(RGB.red);
    show.save('b.glsl', GREEN);
    await show.waitForColour(RGB.green);
  });

  test('is recorded, with presets and values by address', async () => {
    const files = { 'tint.glsl': TINT, 'blue.glsl': BLUE, 'show.yaml': yaml('scenes: [tint.glsl]') };
    const show = await startShow({ files, args: ['show.yaml', '--record', 'take'] });
    const steps = [
      [RGB.red, () => {}],
      [RGB.green, () => show.send('glisten store red; glisten scenes tint layers tint uniforms tint 0 1 0;')],
      [RGB.blue, () => show.save('show.yaml', yaml('scenes: [tint.glsl]', 'layers: [blue.glsl]'))],
      [[0, 255, 255], () => show.send('glisten layers blue blend add;')],
      [[255, 0, 255], () => show.send('glisten preset red;')],
    ];
    for (const [colour, step] of steps) {
      step();
      await show.waitForColour(colour);
      // Long enough for the replay's frames to meet it.
      const lines = () => read(show, 'take/take.jsonl').match(/"alive"/g)?.length;
      const seen = await until(
        () =>
          readdirSync(show.dir).includes('take') && readdirSync(join(show.dir, 'take')).length > 1 && lines(),
      );
      await until(() => lines() > seen + 1);
    }
    await show.stop();
    const { frames } = await render({ args: ['--replay', join(show.dir, 'take'), '--fps', '3'] });
    expect([...new Set(frames.map(({ centre }) => centre.join()))]).toEqual(
      steps.map(([colour]) => colour.join()),
    );
  });
});

describe('w', () => {
  const FILE = yaml('# mine', 'layers:', '  - file: tint.glsl   # the one');

  test('writes values and presets through a link, causes no reload, and the next start has them', async () => {
    const dir = tempDir({ 'tint.glsl': TINT, 'real.yaml': FILE });
    symlinkSync('real.yaml', join(dir, 'show.yaml'));
    chmodSync(join(dir, 'real.yaml'), 0o640);
    const first = await startShow({ files: { 'a.glsl': RED }, args: ['a.glsl'] });
    await first.stop();
    const show = await again({ screen: first.screen, dir }, ['show.yaml']);
    await show.waitForColour(RGB.red);
    show.send('glisten store red; tint 0 1 0;');
    await show.waitForColour(RGB.green);
    press(show, 'w');
    await show.waitForLine(/Wrote 1 value and 1 preset to show.yaml/);
    expect(read(show)).toContain(`${FILE}    uniforms:\n      tint: [0, 1, 0]\npresets:\n  red:\n`);
    expect([
      lstatSync(join(dir, 'show.yaml')).isSymbolicLink(),
      lstatSync(join(dir, 'real.yaml')).mode & 0o777,
    ]).toEqual([true, 0o640]);
    show.save('tint.glsl', TINT.replace('vec4(tint', 'vec4(tint.grb'));
    await show.waitForColour(RGB.red);
    expect(show.stderr.match(/reloaded/g)).toHaveLength(1);
    await show.stop();

    const next = await again(show, ['show.yaml']);
    await next.waitForLine(/Playing at/);
    await next.waitForColour(RGB.red);
    next.send('glisten preset red;');
    await next.waitForColour(RGB.green);
    expect(next.stderr).not.toMatch(/unwritten/);
    expect(readdirSync(dir).sort()).toEqual(['real.yaml', 'show.yaml', 'tint.glsl']);
  });

  test('keeps an edit that was saved a moment before, and leaves a broken file alone', async () => {
    const show = await startShow({
      files: { 'tint.glsl': TINT, 'show.yaml': FILE },
      args: ['show.yaml'],
      input: 'open',
    });
    await show.waitForColour(RGB.red);
    show.send('tint 0 1 0;');
    await show.waitForColour(RGB.green);
    show.save('show.yaml', `${FILE}oops`);
    press(show, 'w');
    await show.waitForLine(/show.yaml was not written/);
    expect(read(show)).toBe(`${FILE}oops`);
    show.save('new', `${FILE}values: { master: 0.5 } # just now\n`);
    renameSync(join(show.dir, 'new'), join(show.dir, 'show.yaml'));
    press(show, 'w');
    await show.waitForLine(/Wrote 1 value/);
    expect(read(show)).toMatch(/tint: \[0, 1, 0\]\nvalues: \{ master: 0.5 \} # just now/);
  });

  test('makes a show of the flags, in a new file, which it then follows', async () => {
    const echo = fill('texture(prev_layer, uv).rgb', INPUTS);
    const files = { 'set/a.glsl': TINT, 'echo.glsl': echo, 'show.yaml': 'theirs' };
    const show = await startShow({
      files,
      args: ['--scenes', 'set', '--fade', '2', '--set', 'tint=0,0,1', 'echo.glsl'],
      input: 'open',
    });
    await show.waitForColour(RGB.blue);
    press(show, 'w');
    await show.waitForLine(/Play it with: glisten show-2.yaml$/);
    expect(read(show)).toBe('theirs');
    expect(read(show, 'show-2.yaml')).toMatch(
      /fade: 2\n[\s\S]*scenes: set\nlayers:\n {2}- file: echo.glsl\n/,
    );
    expect((await render({ args: [join(show.dir, 'show-2.yaml')] })).image.centre).toEqual(RGB.blue);
    show.save('show-2.yaml', read(show, 'show-2.yaml').replace('[0, 0, 1]', '[0, 1, 0]'));
    await show.waitForColour(RGB.green);
  });
});

test('values that were not written outlast a crash and a start that did not ask for them', async () => {
  const env = { XDG_STATE_HOME: tempDir() };
  const show = await startShow({
    files: { 'tint.glsl': TINT, 'show.yaml': yaml('layers: [tint.glsl]') },
    args: ['show.yaml'],
    env,
  });
  await show.waitForColour(RGB.red);
  show.send('tint 0 0 1; glisten store blue; tint 0 1 0;');
  await until(() =>
    readdirSync(env.XDG_STATE_HOME, { recursive: true }).some((name) => name.endsWith('.json')),
  );
  show.child.kill('SIGKILL');
  await show.ended;

  const idle = new Glisten(['show.yaml', '--headless'], { cwd: show.dir, env });
  await idle.waitForLine(/left 1 value and 1 preset unwritten.*--restore/);
  await idle.stop();
  const next = await again(show, ['show.yaml', '--restore'], env);
  await next.waitForLine(/Playing at/);
  await next.waitForColour(RGB.green);
  next.send('glisten preset blue;');
  await next.waitForColour(RGB.blue);
});

test('the render scale is an address', async () => {
  const show = await startShow({
    files: { 'a.glsl': fill('vec3(resolution / 255.0, 0.0)', INPUTS) },
    args: ['a.glsl'],
  });
  await show.waitForColour([160, 120, 0]);
  show.send('glisten scale 0.5;');
  await show.waitForColour([80, 60, 0]);
});
