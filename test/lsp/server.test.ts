import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { complete } from '../../src/lsp/completion.ts';
import { GLSL_NAMES } from '../../src/lsp/glsl.ts';
import { definition, documentSymbols, hover } from '../../src/lsp/navigation.ts';
import { scopeOf } from '../../src/lsp/scope.ts';
import { uniformWarnings } from '../../src/lsp/warnings.ts';
import { Workspace } from '../../src/lsp/workspace.ts';
import { bundled } from '../../src/paths.ts';
import { BAD, fill, RED, runGlisten, tempDir } from '../support/index.ts';
import { startServer } from './client.ts';

const like = (text: string) => expect.stringContaining(text);

describe('one server', () => {
  let server: Awaited<ReturnType<typeof startServer>>;
  let files = 0;
  const messages = (text: string) => server.messages(`${++files}.glsl`, text);
  beforeAll(async () => {
    server = await startServer(tempDir());
  });

  test.each([
    ['glslr', 'uniform float time;\nvoid main() { gl_FragColor = vec4(time, HERE, 0, 1); }'],
    ['shadertoy', 'void mainImage(out vec4 c, vec2 p) {\n c = vec4(iTime, HERE, 0, 1); }'],
    ['isf', '/*{ "INPUTS": [] }*/\nvoid main() { gl_FragColor = vec4(TIME, HERE, isf_FragNormCoord); }'],
    ['glslviewer', 'uniform float u_time;\nvoid main() { gl_FragColor = vec4(u_time, HERE, 0, 1); }'],
    [
      'bonzomatic',
      'uniform float fGlobalTime; out vec4 c;\nvoid main() { c = vec4(fGlobalTime, HERE, 0, 1); }',
    ],
    ['veda', '/*{ "pixelRatio": 1 }*/\nvoid main() { gl_FragColor = vec4(HERE); }'],
    [
      'sandbox',
      'varying vec2 surfacePosition;\nvoid main() { gl_FragColor = vec4(surfacePosition, HERE, 1); }',
    ],
    ['twigl', 'vec2 p = FC.xy / r;\no = vec4(p, sin(t), HERE);'],
    [
      'transition',
      'vec4 transition(vec2 uv) {\n return mix(getFromColor(uv), getToColor(uv), progress * HERE); }',
    ],
    ['an include with no user', 'float half_of(float x) {\n return x * HERE; }'],
    [
      'an include that leaves a function to its user',
      '#pragma once\nvec3 scene(vec2 p); void main() { gl_FragColor = vec4(scene(vec2(HERE)), 1); }',
    ],
  ])('%s is checked', async (name, text) => {
    expect(await server.messages(`${name}.glsl`, text.replace('HERE', '0.5'))).toEqual([]);
    expect(await server.messages(`${name}.glsl`, text)).toEqual([like('HERE')]);
    const { range } = (await server.verdict(`${name}.glsl`)).diagnostics[0];
    expect(range.start).toEqual({ line: 1, character: text.split('\n')[1].indexOf('HERE') });
  });

  test('an empty file is no error, but a shader with a misspelt main is', async () => {
    expect(await messages('')).toEqual([]);
    expect(await messages('void mian() { gl_FragColor = vec4(1); }')).toEqual([like('no main()')]);
  });

  test('an include that breaks off is marked at its end', async () => {
    server.type('short.glsl', 'float a = 1.0;\nfloat b = 2.0');
    expect((await server.verdict('short.glsl')).diagnostics).toMatchObject([{ range: { end: { line: 1 } } }]);
  });

  test('a buffer with no file, and one with CRLF, are checked', async () => {
    server.type('untitled:Untitled-1', BAD.replaceAll('\n', '\r\n'));
    expect((await server.verdict('untitled:Untitled-1')).diagnostics).toMatchObject([
      { range: { start: { line: 3 } } },
    ]);
  });

  test('text past the limit is refused', async () => {
    expect(await server.messages('huge.glsl', ' '.repeat(9 * 2 ** 20))).toEqual([like('larger than 8 MB')]);
    expect(await server.messages('huge.glsl', RED)).toEqual([]);
  });

  test.each([
    ['float tiem', 'Did you mean time?'],
    ['float Time', 'Did you mean time?'],
    ['float uTime', 'Did you mean u_time?'],
    ['vec2 resoluton', 'Did you mean resolution?'],
    ['vec3 iresolution', 'Did you mean iResolution?'],
    ['sampler2D prevLayer', 'Did you mean prev_layer?'],
    ['float trebble', 'Did you mean treble?'],
    ['int time', 'uniform float time;'],
    ['float resolution', 'uniform vec2 resolution;'],
    ['float bands', 'uniform float bands[32];'],
    ['vec2 u_time', 'uniform float u_time;'],
  ])('uniform %s gets a warning', async (declaration, advice) => {
    expect(await messages(fill('vec3(1.0)', `uniform ${declaration};`))).toEqual([like(advice)]);
  });

  test('fair uniforms get none', async () => {
    const fair = `uniform float tile, base, flame, beta, levels, m7, frame, key, cc[128];
      uniform vec3 resolution, rand, camera, drop; uniform float Time = 1.0;
      uniform float tiem; // 0..1`;
    expect(await messages(fill('vec3(1.0)', fair))).toEqual([]);
  });

  test('the driver has each built-in function, in each form that is offered', async () => {
    const types = {
      genType: 'vec2',
      genIType: 'ivec2',
      genUType: 'uvec2',
      vec: 'vec2',
      bvec: 'bvec2',
      mat: 'mat2',
    };
    const wrappers = GLSL_NAMES.filter(({ kind }) => kind === 'function').map(({ detail }, index) => {
      const [, returns, name, list] = /^(\w+) (\w+)\((.*)\)$/.exec(
        detail.replace(/\w+/g, (w) => types[w] ?? w),
      );
      const args = list
        .split(', ')
        .map(
          (one) => ({ 'ivec2 offset': 'ivec2(1)', 'uimage2D image': 'store' })[one] ?? one.split(' ').at(-1),
        );
      const parameters = list.replace('uimage2D image, ', '');
      return `${returns} f${index}(${parameters}) { ${returns === 'void' ? '' : 'return'} ${name}(${args}); }`;
    });
    const store = 'layout(r32ui) uniform uimage2D store;';
    expect(await messages(fill('vec3(1.0)', [store, ...wrappers].join('\n')))).toEqual([]);
  });
});

test('the bundled shaders and includes have nothing to mark', async () => {
  const server = await startServer(bundled());
  const names = ['includes/scene.glsl', 'includes/raymarch.glsl', 'shaders/effects/trails.glsl'];
  for (const name of names)
    expect(await server.messages(name, readFileSync(bundled(name), 'utf8'))).toEqual([]);
});

test('-I is searched, and a file is the same through a link', async () => {
  const cwd = tempDir({ 'real/tint.glsl': 'vec3 tint = vec3(1.0);' });
  symlinkSync('real', join(cwd, 'linked'));
  const server = await startServer(cwd, ['-I', 'linked']);
  expect(await server.messages('a.glsl', fill('tint', '#include "tint.glsl"'))).toEqual([]);
  expect(await server.messages('real/tint.glsl', 'vec3 tint = nothing;')).toEqual([like('nothing')]);
});

test('outdated text gets no verdict, a stuck or crashed driver is replaced, and nothing is written', async () => {
  const [cwd, home] = [tempDir(), tempDir()];
  const server = await startServer(cwd, ['--stdio'], { HOME: home, XDG_CACHE_HOME: home });
  const { glisten, connection } = server;
  expect(await server.messages('a.glsl', RED)).toEqual([]);

  const stuck = await glisten.pidOf('audition');
  process.kill(stuck, 'SIGSTOP');
  server.type('a.glsl', fill('outdated'));
  // Requests are answered meanwhile.
  const textDocument = { uri: server.uriOf('a.glsl') };
  expect(await connection.sendRequest('textDocument/documentSymbol', { textDocument })).toHaveLength(2);
  expect(await server.messages('a.glsl', fill('latest'))).toEqual([like('latest')]);
  expect(server.published.map(({ version }) => version)).toEqual([1, 3]);

  const crashed = await glisten.pidOf('audition', stuck);
  process.kill(crashed, 'SIGSEGV');
  await glisten.until(() => !existsSync(`/proc/${crashed}`));
  expect(await server.messages('a.glsl', RED)).toEqual([]);

  await connection.sendRequest('shutdown');
  await connection.sendNotification('exit');
  expect(await glisten.ended).toMatchObject({ code: 0, stderr: '' });
  expect([...readdirSync(cwd), ...readdirSync(home)]).toEqual([]);
});

test('without a driver it says so', async () => {
  const server = await startServer(tempDir(), [], { __EGL_VENDOR_LIBRARY_FILENAMES: 'none' });
  expect(await server.messages('a.glsl', RED)).toEqual([like('cannot be checked')]);
});

test('a layer called lsp still plays, unless --stdio is given', async () => {
  for (const files of [{ lsp: RED }, { 'lsp/Image.glsl': RED }]) {
    const cwd = tempDir(files);
    expect((await runGlisten(['lsp', '--help'], { cwd })).stdout).toContain('--backbuffer');
    expect((await runGlisten(['lsp', '--stdio', '--help'], { cwd })).stdout).toContain('language server');
  }
  const cwd = tempDir({ 'lsp/notes.txt': '' });
  expect((await runGlisten(['lsp', '--help'], { cwd })).stdout).toContain('language server');
});

test('any half-typed text can be asked about, anywhere', () => {
  const whole = readFileSync(bundled('shaders/scenes/1-eclipse.glsl'), 'utf8').replace(
    'scene.glsl',
    'blend.glsl',
  );
  const cwd = tempDir();
  const workspace = new Workspace({
    cwd,
    includeDirs: [bundled('includes')],
    textureNames: [],
    hasCamera: false,
  });
  const path = join(cwd, 'a.glsl');
  const scraps = [
    '',
    '(',
    '{',
    '}',
    '/*',
    '\n#',
    '\n#define',
    '\n#include "',
    'struct ',
    'for',
    'uniform ',
    '[',
    ',',
  ];
  const edits = fc.tuple(fc.nat(whole.length), fc.nat(300), fc.constantFrom(...scraps));
  fc.assert(
    fc.property(edits, fc.boolean(), ([at, cut, scrap], endsHere) => {
      const before = whole.slice(0, at) + scrap;
      const text = endsHere ? before : before + whole.slice(at + cut);
      workspace.open({ uri: workspace.uriOf(path), getText: () => text } as never);
      const lines = before.split('\n');
      const position = { line: lines.length - 1, character: lines.at(-1).length };
      const scope = scopeOf(workspace, path, path);
      complete(scope, position);
      hover(scope, position);
      definition(scope, position, workspace);
      uniformWarnings(scope);
      for (const { name, location } of documentSymbols(scope.file, '')) {
        const { line, character } = location.range.start;
        expect(text.split('\n')[line].startsWith(name, character)).toBe(true);
      }
    }),
    { seed: 1, numRuns: 150 },
  );
});
