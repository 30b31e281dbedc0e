// The picture's longest pause after a save that would stall a simpler player. `--rounds 3 --seconds 5`
import { setTimeout as sleep } from 'node:timers/promises';
import { scoped } from '../test/support/index.ts';
import { numberFlags, report } from './support/index.ts';
import { comparison, glisten, measureEach, type Player, peers, play } from './support/players.ts';
import { endlessLoop, lightShader, raymarcher } from './support/workloads.ts';

const { rounds, seconds } = numberFlags({ rounds: 3, seconds: 5 });
/** Long enough for the audition to be warm, and for glslr to see a new file time. */
const SETTLE_MS = 1500;

async function pauseOnEndlessLoop(player: Player): Promise<number> {
  const { log, save } = await play(player, lightShader(), { width: 1280, height: 720 });
  await sleep(SETTLE_MS);
  const savedAt = save(endlessLoop(2));
  await sleep(seconds * 1000);
  return log.longestPauseSince(savedAt);
}

async function pauseOnLargeShader(player: Player): Promise<number> {
  // So small that the pause is the compiler's, and not the time that the new frames take to draw.
  const { log, save } = await play(player, lightShader(), { width: 96, height: 54 });
  await sleep(SETTLE_MS);
  const savedAt = save(raymarcher({ shapes: 24, steps: 24, tag: 2 }));
  await log.waitForTag(2, savedAt);
  await sleep(500);
  return log.longestPauseSince(savedAt);
}

await scoped(async () => {
  const players = [glisten(), ...peers()];
  const endless = await measureEach(players, rounds, pauseOnEndlessLoop);
  report(
    `Longest pause in the ${seconds} s after saving an endless loop, 1280x720`,
    Object.entries(endless).map(([name, value]) => ({
      name,
      value,
      unit: 'ms',
      target: name === 'Glisten' ? { atMost: 250 } : undefined,
    })),
  );
  const quarter = { atMost: 0.25 };
  report(
    'Longest pause after saving a large raymarcher; the peers compile it directly',
    comparison(await measureEach(players, rounds, pauseOnLargeShader), 'ms', {
      'bare loop': quarter,
      glslr: quarter,
    }),
  );
});
