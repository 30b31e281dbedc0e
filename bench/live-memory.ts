// The memory of all processes together over many reloads, every other one broken. `--reloads 500`
import { setTimeout as sleep } from 'node:timers/promises';
import { fill, freePort, scoped } from '../test/support/index.ts';
import { LAST_TAG } from './support/frame-log.ts';
import { type Memory, numberFlags, report, treeMemory } from './support/index.ts';
import { measureEach, peers, play } from './support/players.ts';
import { playInTerminal } from './support/terminal-show.ts';
import { lightShader } from './support/workloads.ts';

const { reloads } = numberFlags({ reloads: 500 });
const SIZE = { width: 1280, height: 720 };
const SETTLE_MS = 2000;
/** Heaps and the driver's caches find their size in the first reloads. */
const WARM_UP_SHARE = 0.2;

async function afterEachPair(): Promise<Memory[]> {
  const { pty, engine, log, save } = await playInTerminal(
    { 'a.glsl': lightShader() },
    `--net --port ${await freePort()}`,
    SIZE,
  );
  await sleep(SETTLE_MS);
  const samples = [treeMemory(engine)];
  for (let pair = 0; pair < reloads / 2; pair++) {
    const from = pty.stdout.length;
    save(fill(`typo_${pair}`));
    await pty.waitForText(/a\.glsl:4:/, from);
    const tag = 1 + ((pair + 1) % LAST_TAG);
    await log.waitForTag(tag, save(lightShader(tag)));
    samples.push(treeMemory(engine));
  }
  return samples;
}

await scoped(async () => {
  const samples = await scoped(afterEachPair);
  const pss = samples.map((sample) => sample.pss);
  const [first = 0, warm = 0, last = 0] = [pss[0], pss[Math.floor(pss.length * WARM_UP_SHARE)], pss.at(-1)];
  const others = await measureEach(peers(), 1, async (player) => {
    const { process } = await play(player, lightShader(), SIZE);
    await sleep(SETTLE_MS);
    return treeMemory(process.pid).pss;
  });
  report(`Memory (PSS) of all processes, 1280x720, ${reloads} reloads`, [
    ...Object.entries(others).map(([name, value]) => ({ name: `${name}, at the start`, value, unit: 'MB' })),
    { name: 'Glisten, at the start', value: first, unit: 'MB' },
    { name: 'Glisten, at the end', value: last, unit: 'MB' },
    { name: 'Glisten, at its highest', value: Math.max(...pss), unit: 'MB', target: { atMost: 350 } },
    { name: 'at the end / after the first fifth', value: last / warm, target: { atMost: 1.05 } },
    { name: 'RSS at the end, which counts shared pages again', value: samples.at(-1)?.rss ?? 0, unit: 'MB' },
  ]);
});
