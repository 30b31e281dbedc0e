// From saving a small shader to seeing it, and how many quick saves never show. `--saves 9`
import { setTimeout as sleep } from 'node:timers/promises';
import { scoped } from '../test/support/index.ts';
import { LAST_TAG, stamped } from './support/frame-log.ts';
import { median, numberFlags, report } from './support/index.ts';
import { comparison, glisten, measureEach, type Player, peers, play } from './support/players.ts';
import { fresh, lightShader } from './support/workloads.ts';

const { saves } = numberFlags({ saves: 9 });
const SIZE = { width: 640, height: 360 };
/** glslr sees only a file whose time has changed by a whole second. */
const SLOW_MS = 1100;
const QUICK_MS = 300;
const tags = Array.from({ length: saves }, (_, index) => 2 + (index % (LAST_TAG - 1)));

const flatShader = (tag = 1): string => stamped(`vec3(${fresh()} / 2.0)`, '', tag);

async function saveToPicture(player: Player, shader: typeof flatShader): Promise<number> {
  const { log, save } = await play(player, shader(), SIZE);
  const delays: number[] = [];
  for (const tag of tags) {
    await sleep(SLOW_MS + Math.random() * 20);
    const savedAt = save(shader(tag));
    delays.push((await log.waitForTag(tag, savedAt)) - savedAt);
  }
  return median(delays);
}

async function missedSaves(player: Player): Promise<number> {
  const { log, save } = await play(player, lightShader(), SIZE);
  await sleep(SLOW_MS);
  let missed = 0;
  for (const tag of tags) {
    const savedAt = save(lightShader(tag));
    await sleep(QUICK_MS);
    if (log.firstAfter(savedAt, tag) === undefined) missed++;
  }
  return missed;
}

await scoped(async () => {
  const others = peers();
  for (const [title, shader, ours] of [
    ['light', lightShader, glisten()],
    ['flat', flatShader, glisten('--fps', '0')],
  ] as const) {
    const delays = await measureEach([ours, ...others], 1, (player) => saveToPicture(player, shader));
    report(
      `Save to picture, 640x360, a ${title} shader, median`,
      comparison(delays, 'ms', { glslr: { atMost: 2 } }),
    );
  }
  const missed = await measureEach([glisten(), ...others], 1, missedSaves);
  report(
    `Saves missed, of ${saves} made ${QUICK_MS} ms apart`,
    Object.entries(missed).map(([name, value]) => ({
      name,
      value,
      target: name === 'Glisten' ? { atMost: 0 } : undefined,
    })),
  );
});
