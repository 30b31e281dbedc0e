// From starting the program to its first picture on the screen. `--rounds 7`
import { scoped } from '../test/support/index.ts';
import { numberFlags, report } from './support/index.ts';
import { comparison, glisten, measureEach, type Player, peers, play } from './support/players.ts';
import { fresh, lightShader } from './support/workloads.ts';

const { rounds } = numberFlags({ rounds: 7 });

async function firstPicture(player: Player, shader: string): Promise<number> {
  const { log, startedAt } = await play(player, shader, { width: 800, height: 600 });
  return (await log.waitForTag(1, startedAt)) - startedAt;
}

await scoped(async () => {
  const players = [glisten(), ...peers()];
  const known = lightShader(1, fresh());
  await measureEach(players, 1, (player) => firstPicture(player, known));
  for (const [title, shader] of [
    ['a shader that the driver has cached', () => known],
    ['a new shader', () => lightShader()],
  ] as const) {
    const times = await measureEach(players, rounds, (player) => firstPicture(player, shader()));
    report(`First picture, 800x600, ${title}`, comparison(times, 'ms', { glslr: { atMost: 1.7 } }));
  }
});
