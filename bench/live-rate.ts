// Frames that reach the screen each second, with no cap. `--seconds 3 --rounds 3`
import { setTimeout as sleep } from 'node:timers/promises';
import { scoped } from '../test/support/index.ts';
import { numberFlags, report } from './support/index.ts';
import { comparison, glisten, measureEach, peers, play } from './support/players.ts';
import { lightShader, raymarcher } from './support/workloads.ts';

const { seconds, rounds } = numberFlags({ seconds: 3, rounds: 3 });
/** Until the audition and the standby have started. */
const WARM_UP_MS = 3000;

await scoped(async () => {
  const players = [glisten('--fps', '0'), ...peers()];
  for (const [title, shader, atLeast] of [
    ['light', lightShader(), 0.8],
    ['heavy', raymarcher(), 0.95],
  ] as const) {
    const rates = await measureEach(players, rounds, async (player) => {
      const { log } = await play(player, shader, { width: 1280, height: 720 });
      await sleep(WARM_UP_MS);
      const since = performance.now();
      await sleep(seconds * 1000);
      return log.rateSince(since);
    });
    report(`Frame rate, 1280x720, a ${title} shader`, comparison(rates, 'fps', { glslr: { atLeast } }));
  }
});
