import { expect, test } from 'vitest';
import { treeDescriptors, treeMemory } from '../../bench/support/usage.ts';
import { fill, startShow } from '../support/index.ts';
import { COPY } from './support/shaders.ts';
import { lineAfter } from './support/watching.ts';

test('500 reloads, every other one broken, leave everything level', { timeout: 900_000 }, async () => {
  const show = await startShow({
    files: { 'a.glsl': fill('vec3(0.0)'), 'b.glsl': COPY, 'even.glsl': '', 'odd.glsl': '' },
    args: ['--debug', '--fps', '100', 'a.glsl', 'b.glsl'],
    size: { width: 64, height: 64 },
  });
  await show.waitForColour([0, 0, 0]);

  async function reloadPairs(from, to) {
    for (let pair = from; pair < to; pair++) {
      // The watched files change with each version too.
      const include = `#include "${pair % 2 ? 'odd' : 'even'}.glsl"`;
      await lineAfter(show, () => show.save('a.glsl', fill(`typo_${pair}`, include)), /^a\.glsl:4:/);
      show.save('a.glsl', fill(`vec3(${pair}.0 / 255.0, 1.0, 0.0)`, include));
      await show.waitForColour([pair, 255, 0], { tolerance: 0 });
    }
    await show.nextStats();
    const { programs, textures, framebuffers, watched } = await show.nextStats();
    return {
      counts: { programs, textures, framebuffers, watched },
      descriptors: treeDescriptors(show.pid),
      memory: treeMemory(show.pid).rss,
    };
  }

  const early = await reloadPairs(0, 50);
  const late = await reloadPairs(50, 250);
  expect(late.counts).toEqual(early.counts);
  expect(late.descriptors).toBeLessThanOrEqual(early.descriptors + 4);
  // A loose bound that catches a leak; `npm run bench live-memory` has the figures.
  expect(late.memory / early.memory).toBeLessThan(1.25);
});
