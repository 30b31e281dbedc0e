// Whether `--scale auto` holds 30 fps with a raymarcher that draws 6 at full size. `--seconds 10`
import { setTimeout as sleep } from 'node:timers/promises';
import { scoped } from '../test/support/index.ts';
import { numberFlags, report } from './support/index.ts';
import { glisten, play } from './support/players.ts';
import { raymarcher } from './support/workloads.ts';

const { seconds } = numberFlags({ seconds: 10 });
const SIZE = { width: 1280, height: 720 };
const FULL_SIZE_RATE = 6;
const SETTLE_MS = 5000;

async function rateAtFullSize(steps: number): Promise<number> {
  const { log } = await play(glisten('--fps', '0'), raymarcher({ steps }), SIZE);
  await sleep(1000);
  const since = performance.now();
  await sleep(3000);
  return log.rateSince(since);
}

// The number of steps that makes it that slow depends on the machine.
let steps = 32;
let fullSize = await scoped(() => rateAtFullSize(steps));
for (let tries = 0; tries < 4 && Math.abs(fullSize / FULL_SIZE_RATE - 1) > 0.05; tries++) {
  steps = Math.ceil((steps * fullSize) / FULL_SIZE_RATE);
  fullSize = await scoped(() => rateAtFullSize(steps));
}

await scoped(async () => {
  const player = glisten('--fps', '30', '--scale', 'auto', '--debug');
  const { process, log } = await play(player, raymarcher({ steps }), SIZE);
  await sleep(SETTLE_MS);
  const [since, from] = [performance.now(), process.stderr.length];
  await sleep(seconds * 1000);
  const scales = [...process.stderr.slice(from).matchAll(/scale=(\S+)/g)].map(([, scale]) => Number(scale));
  const changes = scales.filter((scale, index) => index > 0 && scale !== scales[index - 1]).length;
  report(`--fps 30 --scale auto, 1280x720, for ${seconds} s after the first ${SETTLE_MS / 1000}`, [
    { name: 'at full size', value: fullSize, unit: 'fps' },
    { name: 'held', value: log.rateSince(since), unit: 'fps', target: { atLeast: 27 } },
    { name: 'scale at the end', value: scales.at(-1) ?? Number.NaN },
    { name: 'changes of scale', value: changes },
  ]);
});
