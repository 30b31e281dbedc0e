// What the cue monitor and the code overlay cost the stage. Flags: --seconds, --rounds, --width, --height.
import { setTimeout as sleep } from 'node:timers/promises';
import { panelUrl } from '../test/panel/browser.ts';
import { freePort, scoped, startShow, until } from '../test/support/index.ts';
import { FrameLog, stamped } from './support/frame-log.ts';
import { interleavedMedians, numberFlags, type Row, report } from './support/index.ts';

const { seconds, rounds, width, height } = numberFlags({ seconds: 2, rounds: 3, width: 1280, height: 720 });

/** Rings of `steps` sines each, in a file of so many lines. */
function shader(steps: number, tag = 1, lines = 0): string {
  const rings = `${Array.from({ length: lines }, (_, line) => `// line ${line}: vec3 unused = vec3(${tag});`).join('\n')}
vec3 rings() {
  float v = length(gl_FragCoord.xy) * 0.02 + time;
  for (int i = 0; i < ${steps}; i++) v += 0.3 * sin(v);
  return 0.5 + 0.5 * cos(v + vec3(0.0, 2.0, 4.0));
}`;
  return stamped('rings()', rings, tag);
}

async function cueMonitor(name: string, steps: number): Promise<Row[]> {
  const show = await startShow({
    size: { width, height },
    files: { 'a.glsl': shader(steps) },
    args: ['a.glsl', '--fps', '0', '--scale', '1', '--panel', '--panel-port', String(await freePort())],
  });
  const url = await panelUrl(show);
  const log = new FrameLog(show.screen);
  await log.waitForTag(1, 0);
  show.send('glisten hold 1;');
  show.save('a.glsl', shader(steps, 2));
  await show.waitForLine('held');
  const picture = async (): Promise<boolean> => {
    const reply = await fetch(new URL(`/cue${url.search}`, url));
    await reply.arrayBuffer();
    return reply.ok;
  };
  await until(picture);
  let pictures = 0;
  const rate = async (isWatched: boolean): Promise<number> => {
    const start = performance.now();
    if (!isWatched) await sleep(seconds * 1000);
    for (; performance.now() < start + seconds * 1000; pictures++) await picture();
    return log.rateSince(start);
  };
  const fps = await interleavedMedians(rounds, { plain: () => rate(false), cue: () => rate(true) });
  return [
    { name: `${name}: no cue monitor`, value: fps.plain, unit: 'fps' },
    { name: `${name}: its cost`, value: 100 * (1 - fps.cue / fps.plain), unit: '%', target: { atMost: 10 } },
    { name: `${name}: its pictures`, value: pictures / rounds / seconds, unit: 'a second' },
  ];
}

async function longestPause(flags: string[]): Promise<number> {
  const files = { 'a.glsl': shader(1, 1, 2000) };
  const show = await startShow({ size: { width, height }, files, args: ['a.glsl', '--fps', '60', ...flags] });
  const log = new FrameLog(show.screen);
  await log.waitForTag(1, 0);
  await sleep(seconds * 1000);
  const start = performance.now();
  for (let tag = 2; tag < 2 + rounds; tag++) {
    show.save('a.glsl', shader(1, tag, 2000));
    await log.waitForTag(tag, start);
    await sleep(1000);
  }
  return log.longestPauseSince(start);
}

report(`Live coding, ${width}x${height}`, [
  ...(await scoped(() => cueMonitor('light shader', 1))),
  ...(await scoped(() => cueMonitor('heavy shader', 24))),
  {
    name: 'longest pause over saves of 2,000 lines',
    value: await scoped(() => longestPause([])),
    unit: 'ms',
  },
  { name: 'the same with --show-code', value: await scoped(() => longestPause(['--show-code'])), unit: 'ms' },
]);
