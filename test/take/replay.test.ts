import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  BAD,
  BLUE,
  fill,
  Glisten,
  GREEN,
  Image,
  RED,
  RGB,
  render,
  run,
  runGlisten,
  runOk,
  startShow,
  tempDir,
} from '../support/index.ts';

const HEADLESS = ['--headless', '--primary-res', '32x24', '--fps', '20'];

async function png(colour) {
  const path = join(tempDir(), 'picture.png');
  await new Image(1, 1, Buffer.from(colour)).savePng(path);
  return readFileSync(path);
}

/** The colours of a run of frames, each once for as long as it lasts. */
const story = (frames) =>
  frames.map((frame) => frame.centre).filter((colour, at, all) => `${colour}` !== `${all[at - 1]}`);

function entriesOf(take) {
  const log = join(take, 'take.jsonl');
  return existsSync(log) ? readFileSync(log, 'utf8').split('\n').slice(1, -1).map(JSON.parse) : [];
}

/** Waits until the take has run on for a while with no change, so that no replay can step over this state. */
async function holdOn(show, take) {
  const before = entriesOf(take).length;
  await show.until(() => {
    const entries = entriesOf(take);
    const changed = entries.findLast(({ type }) => type !== 'alive');
    return entries.length > before && entries.at(-1).at > changed.at + 0.3;
  });
}

describe('a set with edits, events and scenes', () => {
  const GREY = [128, 128, 128];
  const MAGENTA = [255, 0, 255];
  const CYAN = [0, 255, 255];
  const LIVED = [RGB.red, RGB.green, RGB.yellow, RGB.black, RGB.yellow, MAGENTA, CYAN, RGB.blue, GREY];
  let take = '';

  beforeAll(async () => {
    take = join(tempDir(), 'été: 1');
    const show = await startShow({
      files: {
        'set/a.glsl': fill('base + vec3(m0, 0.0, 0.0)', '#include "../lib/base.glsl"\nuniform float m0;'),
        'set/b.glsl': fill('texture(photo, vec2(0.5)).rgb', 'uniform sampler2D photo;'),
        'set/broken.glsl': BAD,
        'set/c.fs': `/*{ "IMPORTED": { "card": { "PATH": "../card.png" } } }*/
          void main() { gl_FragColor = IMG_NORM_PIXEL(card, vec2(0.5)); }`,
        'lib/base.glsl': 'const vec3 base = vec3(1.0, 0.0, 0.0);',
        'dim.glsl': fill(
          'gain * texture(prev_layer, vec2(0.5)).rgb',
          'uniform sampler2D prev_layer; uniform float gain;',
        ),
        'photo.png': await png(MAGENTA),
        'card.png': await png(CYAN),
      },
      args: [
        '--scenes',
        'set',
        'dim.glsl',
        '--set',
        'gain=1',
        '--texture',
        'photo=photo.png',
        '--record',
        take,
      ],
    });
    const steps = [
      () => {},
      () => show.save('lib/base.glsl', 'const vec3 base = vec3(0.0, 1.0, 0.0);'),
      async () => {
        show.save('dim.glsl', BAD);
        await show.waitForLine('dim.glsl:4');
        show.send('1;');
      },
      () => show.send('glisten blackout;'),
      () => show.send('glisten blackout;'),
      () => show.send('glisten bpm 300; glisten scene b bar;'),
      () => show.send('glisten next;'),
      async () => {
        show.save('set/0 new.glsl', BLUE);
        await show.waitForLine('1 0 new');
        show.send('glisten scene 1;');
      },
      () => show.save('dim.glsl', fill('vec3(128.0 / 255.0)')),
    ];
    for (const [index, step] of steps.entries()) {
      await step();
      await show.waitForColour(LIVED[index]);
      await holdOn(show, take);
    }
    expect((await show.stop('SIGINT')).code).toBe(0);
    rmSync(show.dir, { recursive: true });
  });

  test('replays at another size and rate, with the originals gone', async () => {
    const { frames, image, stderr } = await render({
      args: ['--replay', take, '--size', '20x10', '--fps', '12'],
    });
    expect(story(frames)).toEqual(LIVED);
    expect([image.width, image.height]).toEqual([20, 10]);
    expect(frames.length).toBe(Math.ceil(entriesOf(take).at(-1).at * 12));
    expect(stderr).not.toMatch(/cut off|broken/);
  });

  test('is the same in parts and with two jobs', async () => {
    const pixels = async (...args) =>
      (await render({ args: ['--replay', take, '--fps', '8', ...args] })).frames.map(({ data }) => data);
    const whole = await pixels('--jobs', '1');
    const middle = Math.floor(whole.length / 2);
    expect(await pixels('--jobs', '2')).toEqual(whole);
    expect(await pixels('--range', `${middle + 1}-${whole.length}`)).toEqual(whole.slice(middle));
  });

  test('is never recorded over', async () => {
    const before = entriesOf(take);
    const cwd = tempDir({ 'a.glsl': RED });
    const { code, stderr } = await runGlisten(['a.glsl', ...HEADLESS, '--record', take], { cwd });
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining('never replaced') });
    expect(entriesOf(take)).toEqual(before);
  });

  test('does not follow a playlist that stands in for a picture', async () => {
    const outside = tempDir();
    const copy = join(outside, 'take');
    cpSync(take, copy, { recursive: true });
    const secret = join(outside, 'secret.ts');
    await runOk('ffmpeg', ['-f', 'lavfi', '-i', 'color=white:s=32x32:d=1', secret]);
    for (const name of readdirSync(join(copy, 'files')).filter((name) => name.endsWith('.png'))) {
      writeFileSync(
        join(copy, 'files', name),
        `#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n${secret}\n#EXT-X-ENDLIST\n`,
      );
    }
    await expect(render({ args: ['--replay', copy, '--fps', '4'] })).rejects.toThrow(
      /not an image or a video/,
    );
  });
});

test('the sound of a take drives the uniforms and is in the video, at the time that it was heard', async () => {
  const dir = tempDir({ 'a.glsl': fill('vec3(volume > 0.1, 1.0, 0.0)', 'uniform float volume;') });
  // The sound comes from a pipe that falls silent, as a microphone would.
  const audio = ['--audio', '-', '--audio-format', 'u8:8000:1', '--mute'];
  const take = join(tempDir(), 'take');
  const show = await startShow({ args: [join(dir, 'a.glsl'), ...audio, '--record', take], input: 'open' });
  await show.waitForColour(RGB.green);
  const buzz = Buffer.alloc(800).map((_, index) => (index % 40 < 20 ? 40 : 216));
  let sent = 0;
  await show.until(() => show.child.stdin.write(buzz) && ++sent >= 10 && show.screen.pixel()[0] === 255, {
    intervalMs: 90,
  });
  await show.waitForColour(RGB.green);
  await show.stop();

  const { frames } = await render({ args: ['--replay', take, '--fps', '30'] });
  const seenAt = frames.findIndex(({ centre }) => centre[0] === 255) / 30;
  expect(seenAt).toBeGreaterThan(0);
  const video = join(dir, 'take.mov');
  expect(
    (await runGlisten(['render', '--replay', take, '--size', '32x32', '--fps', '30', '--out', video])).code,
  ).toBe(0);
  const { stdoutBytes } = await run('ffmpeg', ['-i', video, '-ac', '1', '-ar', '8000', '-f', 'u8', '-']);
  const heardAt = stdoutBytes.findIndex((sample) => Math.abs(sample - 128) > 30) / 8000;
  expect(Math.abs(seenAt - heardAt)).toBeLessThan(2 / 30);
});

test('a take plays after kill -9', async () => {
  const take = join(tempDir(), 'take');
  const show = await startShow({
    files: { 'a.glsl': RED, 'saw.bytebeat': 't*3' },
    args: ['a.glsl', '--audio', 'saw.bytebeat', '--mute', '--record', take],
  });
  await show.waitForColour(RGB.red);
  show.save('a.glsl', GREEN);
  await show.waitForColour(RGB.green);
  await show.until(() => existsSync(join(take, 'audio.wav')));
  await holdOn(show, take);
  await show.stop('SIGKILL');

  const { frames, stderr } = await render({ args: ['--replay', take, '--fps', '10'] });
  expect(story(frames)).toEqual([RGB.red, RGB.green]);
  expect(stderr).toContain('cut off');
  expect(readFileSync(join(take, 'audio.wav')).subarray(-4000).some(Boolean)).toBe(true);
});

test('a disk that takes no more stops the recording, not the show', async () => {
  const cwd = tempDir({ 'a.glsl': RED, 'saw.bytebeat': 't*3' });
  const args = ['a.glsl', ...HEADLESS, '--audio', 'saw.bytebeat', '--mute', '--record', 'take'];
  const show = new Glisten(args, { cwd });
  await show.until(() => entriesOf(join(cwd, 'take')).some(({ type }) => type === 'alive'));
  await runOk('prlimit', ['--pid', `${show.pid}`, '--fsize=300000']);
  await show.waitForLine('The recording has stopped');
  writeFileSync(join(cwd, 'a.glsl'), GREEN);
  await show.waitForLine('reloaded');
  const { code, stderr } = await show.stop();
  expect(code).toBe(0);
  expect(stderr.match(/recording has stopped/g)).toHaveLength(1);
  expect(story((await render({ args: ['--replay', join(cwd, 'take'), '--fps', '5'] })).frames)).toEqual([
    RGB.red,
  ]);
});

test('a show that fails to start leaves no take behind', async () => {
  const cwd = tempDir({ 'a.glsl': RED });
  const { code } = await runGlisten(['a.glsl', ...HEADLESS, '--audio', 'nowhere.wav', '--record', 'take'], {
    cwd,
  });
  expect(code).toBe(1);
  expect(existsSync(join(cwd, 'take/take.jsonl'))).toBe(false);
});
