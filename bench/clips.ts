// Four 720p clips with blends, and a transition between their two scenes every few seconds. `--seconds 12`
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { bundled } from '../src/paths.ts';
import { scoped, startShow, tempDir } from '../test/support/index.ts';
import { type ClipOptions, makeClip } from './support/clips.ts';
import { FrameLog, stamped } from './support/frame-log.ts';
import { numberFlags, type Row, report, treeCpuSeconds, treeMemory } from './support/index.ts';

const { seconds } = numberFlags({ seconds: 12 });
const SWITCH_MS = 3000;

async function measure(codec: ClipOptions['codec']): Promise<Row[]> {
  const dir = tempDir();
  await makeClip(join(dir, '0.mov'), { size: '1280x720', seconds: 4, codec });
  for (const name of [1, 2, 3]) copyFileSync(join(dir, '0.mov'), join(dir, `${name}.mov`));
  const layer = (name: number, blend = 'normal'): object => ({ file: join(dir, `${name}.mov`), blend });
  const document = {
    version: 1,
    scenes: [{ layers: [layer(0), layer(1, 'screen')] }, { layers: [layer(2), layer(3, 'difference')] }],
    layers: ['stamp.glsl'],
    transitions: { sweep: bundled('shaders', 'transitions', 'sweep.glsl') },
    values: { transition: 'sweep', fade: 1 },
  };
  const show = await startShow({
    files: {
      'show.yaml': JSON.stringify(document),
      'stamp.glsl': stamped(
        'texelFetch(prev_layer, ivec2(gl_FragCoord.xy), 0).rgb',
        'uniform sampler2D prev_layer;',
      ),
    },
    args: ['show.yaml', '--fps', '60'],
    size: { width: 1280, height: 720 },
  });
  const log = new FrameLog(show.screen);
  await show.until(() => log.frames.length > 0);
  await sleep(SWITCH_MS);
  const [start, cpu, rates] = [performance.now(), treeCpuSeconds(show.pid), [[], []] as [number[], number[]]];
  while (performance.now() - start < seconds * 1000) {
    show.send('glisten next;');
    for (const [part, ms] of [1000, SWITCH_MS - 1000].entries()) {
      const from = performance.now();
      await sleep(ms);
      const frames = log.frames.filter(({ at }) => at > from).length;
      rates[part]?.push((frames * 1000) / (performance.now() - from));
    }
  }
  const [pause, elapsed] = [log.longestPauseSince(start), (performance.now() - start) / 1000];
  const cores = (treeCpuSeconds(show.pid) - cpu) / elapsed;
  show.send('glisten next;');
  await sleep(700);
  const memory = treeMemory(show.pid).pss;
  const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;
  return [
    { name: `${codec}: four clips, in the transition`, value: mean(rates[0]), unit: 'fps' },
    { name: `${codec}: two clips, between transitions`, value: mean(rates[1]), unit: 'fps' },
    { name: `${codec}: longest pause`, value: pause, unit: 'ms', target: { atMost: 250 } },
    { name: `${codec}: memory of all processes, in a transition`, value: memory, unit: 'MB' },
    { name: `${codec}: processor`, value: cores, unit: 'cores' },
  ];
}

report('Four 720p30 clips in two scenes, each with a blend, at 1280x720', [
  ...(await scoped(() => measure('h264'))),
  ...(await scoped(() => measure('hap'))),
]);
