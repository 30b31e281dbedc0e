// The picture's longest pause in a set of 8, 50 and 500 scenes: copies of the bundled ones. `--seconds 6`
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { bundled } from '../src/paths.ts';
import { type Files, scoped, startShow } from '../test/support/index.ts';
import { FrameLog, stamped } from './support/frame-log.ts';
import { numberFlags, type Row, report } from './support/index.ts';
import { fresh } from './support/workloads.ts';

const { seconds } = numberFlags({ seconds: 6 });
/** So small that a pause is not the time that a frame takes to draw. */
const SIZE = { width: 160, height: 90 };
const SWITCHES = 6;

/** It makes every copy, and every save, new to the driver's cache. */
const shared = (tag: number): string => `const int tag = ${tag};
#ifdef COPY
#define gl_FragCoord (gl_FragCoord + (COPY + ${fresh()}) * 1e-4)
#endif
`;
/** It changes in the same frame as the playing scene, since they share the include. */
const STAMP = stamped(
  'texture(prev_layer, uv).rgb',
  'uniform sampler2D prev_layer;\n#include "set/shared.glsl"',
).replace('% 256, 1)', '% 256, tag)');

function setOf(count: number): Files {
  const folder = bundled('shaders', 'scenes');
  const texts = readdirSync(folder)
    .filter((name) => name.endsWith('.glsl'))
    .map((name) => readFileSync(`${folder}/${name}`, 'utf8'));
  const scenes = Array.from({ length: count }, (_, at) => [
    `set/${at + 1}.glsl`,
    `#define COPY ${at}.0\n#include "shared.glsl"\n${texts[at % texts.length]}`,
  ]);
  return { ...Object.fromEntries(scenes), 'set/shared.glsl': shared(1), 'stamp.glsl': STAMP };
}

async function measure(count: number): Promise<Row[]> {
  const args = ['--scenes', 'set', '--fade', '0.3', '--fps', '60', 'stamp.glsl'];
  const show = await startShow({ files: setOf(count), args, size: SIZE });
  const log = new FrameLog(show.screen);
  const pause = (name: string, since: number): Row => ({
    name: `${count} scenes: ${name}`,
    value: log.longestPauseSince(since),
    unit: 'ms',
    target: { atMost: 100 },
  });

  const first = await log.waitForTag(1, 0);
  await sleep(seconds * 1000);
  const atStart = pause('at start', first);

  const switchedAt = performance.now();
  for (let turn = 1; turn <= SWITCHES; turn++) {
    show.send(`glisten scene ${Math.ceil((count * turn) / SWITCHES)};`);
    await sleep((seconds * 1000) / SWITCHES);
  }
  const onSwitch = pause('on a switch', switchedAt);

  const savedAt = performance.now();
  show.save('set/shared.glsl', shared(2));
  const shownMs = (await log.waitForTag(2, savedAt)) - savedAt;
  await sleep(seconds * 1000);
  if (/\.glsl:\d|no version|no scene|no shaders|refused/.test(show.stderr))
    throw new Error(`Not every scene played:\n${show.stderr}`);
  return [
    atStart,
    onSwitch,
    pause('on saving their include', savedAt),
    { name: `${count} scenes: that save to picture`, value: shownMs, unit: 'ms' },
  ];
}

const rows: Row[] = [];
for (const count of [8, 50, 500]) rows.push(...(await scoped(() => measure(count))));
report(`Longest pause, ${SIZE.width}x${SIZE.height} at 60 fps`, rows);
