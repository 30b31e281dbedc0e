import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { defer, LOOPBACK, run, tempDir } from '../support/index.ts';
import { commitAll, freshCopy } from './support.ts';

const LIBRARY = 'a library, long enough to be compressed. '.repeat(50);
const SET_UP = `Object.defineProperty(process, 'platform', { value: 'darwin' });
const { ensureSystemParts, RUN_PARTS } = await import('./scripts/setup/system-packages.js');
console.log(await ensureSystemParts(RUN_PARTS));`;

/** A clone that takes itself to be on a Mac, and whose GLFW comes from a server on loopback. */
async function mac(programs = {}) {
  const cwd = freshCopy();
  const table = join(cwd, 'src/system/parts.json');
  const parts = JSON.parse(readFileSync(table, 'utf8'));
  const release = parts.glfw.releases.darwin;
  const files = tempDir({ 'README.md': 'first', [release.file]: LIBRARY, 'z/libglfw.3.dylib': 'another' });
  await commitAll(files);
  const zip = (await run('git', ['archive', '--format=zip', 'HEAD'], { cwd: files })).stdoutBytes;

  const site = { body: zip, status: 200, requests: 0 };
  const server = createServer((request, response) => {
    site.requests++;
    if (request.url === '/glfw.zip') response.writeHead(302, { location: '/storage' }).end();
    else response.writeHead(site.status).end(site.body);
  });
  await once(server.listen(0, LOOPBACK), 'listening');
  defer(() => server.close().closeAllConnections());
  const url = `http://${LOOPBACK}:${server.address().port}/glfw.zip`;
  parts.glfw.releases = {
    darwin: { ...release, url, sha256: createHash('sha256').update(zip).digest('hex') },
  };
  writeFileSync(table, JSON.stringify(parts));

  const PATH = tempDir(programs);
  for (const name of Object.keys(programs)) chmodSync(join(PATH, name), 0o755);
  const setUp = () => run(process.execPath, ['--input-type=module', '-e', SET_UP], { cwd, env: { PATH } });
  return { site, url, setUp, library: join(cwd, 'vendor/libglfw.3.dylib') };
}

const FFMPEG = { ffmpeg: '', ffprobe: '', ffplay: '' };

test('without a package manager, GLFW is fetched from its makers once, after saying so', async () => {
  const { site, url, setUp, library } = await mac(FFMPEG);
  expect(await setUp()).toMatchObject({
    stdout: 'true\n',
    stderr: `glisten: fetching GLFW from its makers: ${url}\n`,
  });
  expect(readFileSync(library, 'utf8')).toBe(LIBRARY);
  expect(await setUp()).toMatchObject({ stdout: 'true\n', stderr: '' });
  expect(site.requests).toBe(2);
});

test.for([
  ['changed', (site) => site.body.fill(0, 100, 101), /its SHA-256 is \w{64}, and should be/],
  ['missing', (site) => Object.assign(site, { status: 404 }), /the server answered 404/],
])('an archive that is %s is not used, and the brew command is given', async ([, spoil, cause]) => {
  const { site, setUp, library } = await mac();
  spoil(site);
  const { stdout, stderr } = await setUp();
  expect(stderr).toMatch(cause);
  expect(stderr).toMatch(/brew install glfw ffmpeg\n$/);
  expect([stdout, existsSync(library)]).toEqual(['false\n', false]);
});

test("the package manager's output is shown only when it fails", async () => {
  const brew = (end) => `#!/bin/sh\necho pouring "$@"; echo pages of it >&2; ${end}`;
  const install = 'for name in ffmpeg ffprobe ffplay; do : > "$PATH/$name"; done';
  const quiet = await (await mac({ brew: brew(install) })).setUp();
  expect(quiet.stderr).toMatch(/^glisten: installing GLFW, ffmpeg with Homebrew: glfw ffmpeg\n/);
  expect(quiet.stdout + quiet.stderr).not.toMatch(/pouring|pages/);
  const loud = await (await mac({ brew: brew('exit 1') })).setUp();
  expect(loud.stderr).toContain('pouring install glfw ffmpeg\npages of it\n');
});
