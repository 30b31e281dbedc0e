import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeDirect } from '../../src/media/output/direct-write.ts';
import { WriteRoute } from '../../src/media/output/write-route.ts';
import { run, tempDir } from '../support/index.ts';

test('a direct write is exact at any length, on a disk that dd can write directly', async () => {
  const dir = tempDir();
  const dd = await run('dd', ['if=/dev/zero', `of=${join(dir, 'dd')}`, 'bs=4096', 'count=1', 'oflag=direct']);
  for (const length of [4078, 300_001, 1, 2_764_800]) {
    const [path, chunks] = [join(dir, `${length}`), [randomBytes(18), randomBytes(length)]];
    const written = writeDirect(path, chunks);
    expect(written && readFileSync(path).equals(Buffer.concat(chunks))).toBe(dd.code === 0);
  }
  expect(writeDirect(join(dir, 'no', 'folder'), [randomBytes(9)])).toBe(false);
});

describe('the route of a large file', () => {
  /** How many of 100 writes go past the cache, at these costs in ms a megabyte. */
  function directWrites(routes, costs) {
    let count = 0;
    for (let write = 0; write < 100; write++) {
      const route = routes.next();
      routes.took(route, costs[route]);
      if (route === 'direct') count++;
    }
    return count;
  }

  test('is the cache while that is quick', () => {
    expect(directWrites(new WriteRoute(), { cached: 0.3, direct: 0.1 })).toBe(0);
  });

  test('leaves a slow cache, and comes back when it recovers', () => {
    const routes = new WriteRoute();
    expect(directWrites(routes, { cached: 1.5, direct: 1.1 })).toBeGreaterThan(90);
    directWrites(routes, { cached: 0.2, direct: 1.1 });
    expect(directWrites(routes, { cached: 0.2, direct: 1.1 })).toBe(0);
  });

  test('seldom tries a slower disk, and a disk that refuses only once', () => {
    expect(directWrites(new WriteRoute(), { cached: 1.5, direct: 9 })).toBeLessThan(7);
    expect(directWrites(new WriteRoute(), { cached: 1.5, direct: Infinity })).toBe(1);
  });
});
