// How long the picture is away when the stage dies or stops answering. `--rounds 3`
import { setTimeout as sleep } from 'node:timers/promises';
import { pidsByRole, scoped, signal } from '../test/support/index.ts';
import { median, numberFlags, type Row, report } from './support/index.ts';
import { glisten, play } from './support/players.ts';
import { lightShader } from './support/workloads.ts';

const { rounds } = numberFlags({ rounds: 3 });

/** The time without a new frame, and the part of it in which the desktop or an empty window showed. */
async function outage(name: NodeJS.Signals): Promise<{ pause: number; blank: number }> {
  const { process, log } = await play(glisten(), lightShader(), { width: 1280, height: 720 });
  await sleep(2500);
  const stage = await process.until(() => pidsByRole(process.pid, 'stage')[0]);
  const [struckAt, blankBefore] = [performance.now(), log.blankMs];
  signal(stage, name);
  await process.until(() => pidsByRole(process.pid, 'stage').some((pid) => pid !== stage), {
    intervalMs: 200,
  });
  await log.waitForTag(1, performance.now());
  return { pause: log.longestPauseSince(struckAt), blank: log.blankMs - blankBefore };
}

const rows: Row[] = [];
for (const [title, name, atMost] of [
  ['killed', 'SIGKILL', 150],
  ['stopped (SIGSTOP)', 'SIGSTOP', 4000],
] as const) {
  const results = [];
  for (let round = 0; round < rounds; round++) results.push(await scoped(() => outage(name)));
  const [pause, blank] = [median(results.map((one) => one.pause)), median(results.map((one) => one.blank))];
  rows.push(
    { name: `the stage ${title}: no new frame`, value: pause, unit: 'ms', target: { atMost } },
    { name: 'of that, no picture at all', value: blank, unit: 'ms', target: { atMost: 150 } },
  );
}
report('Until the picture is back, 1280x720', rows);
