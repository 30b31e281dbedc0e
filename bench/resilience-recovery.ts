// How long the picture is away when the stage dies or stops answering. `--rounds 3`
import { setTimeout as sleep } from 'node:timers/promises';
import { isAlive, pidsByRole, scoped, signal } from '../test/support/index.ts';
import { interleavedMedians, numberFlags, report } from './support/index.ts';
import { glisten, play } from './support/players.ts';
import { lightShader } from './support/workloads.ts';

const { rounds } = numberFlags({ rounds: 3 });

async function outage(name: NodeJS.Signals): Promise<number> {
  const { process, log } = await play(glisten(), lightShader(), { width: 1280, height: 720 });
  await sleep(3000);
  const stage = await process.until(() => pidsByRole(process.pid, 'stage')[0]);
  const struckAt = performance.now();
  signal(stage, name);
  await process.until(() => !isAlive(stage));
  await sleep(1500);
  return log.longestPauseSince(struckAt);
}

const { killed, stopped } = await interleavedMedians(rounds, {
  killed: () => scoped(() => outage('SIGKILL')),
  stopped: () => scoped(() => outage('SIGSTOP')),
});
report('Until the picture is back, 1280x720', [
  { name: 'the stage killed', value: killed, unit: 'ms', target: { atMost: 150 } },
  { name: 'the stage stopped (SIGSTOP)', value: stopped, unit: 'ms', target: { atMost: 4000 } },
]);
