import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { writeFiles } from '../support/index.ts';
import { type Neovim, openInNeovim } from './neovim.ts';

const like = (text: string) => expect.stringContaining(text);
const problems = (neovim: Neovim) => expect.poll(() => neovim.problems());

const LIBRARY = `// Rings and such.
// A ring of radius r * 2 * 1.
float ring(vec2 p, float r) {
  return abs(length(p) - r) + wobble;
}
`;
const TOY = `const float wobble = 0.1;
#include "lib/shapes.glsl"
void mainImage(out vec4 colour, vec2 at) {
  /* 🎛 é */ colour = vec4(ring(at, iTime));
}
`;

test('unsaved text is checked as it is typed, and the mark covers the word', async () => {
  const neovim = await openInNeovim({ 'a.glsl': TOY, 'lib/shapes.glsl': LIBRARY });
  await neovim.replace('iTime', 'iTiem');
  await problems(neovim).toEqual([like("a.glsl:4 iTiem: ERROR: `iTiem' undeclared")]);
  await neovim.replace('iTiem', 'iTime');
  await problems(neovim).toEqual([]);
  expect(readFileSync(join(neovim.dir, 'a.glsl'), 'utf8')).toBe(TOY);
});

test('an error stands in its include, which is followed on disk and in a buffer', async () => {
  const neovim = await openInNeovim({ 'a.glsl': TOY });
  await problems(neovim).toEqual([
    like('a.glsl:2 #include "lib/shapes.glsl": ERROR: cannot find the include'),
  ]);
  writeFiles(neovim.dir, { 'lib/shapes.glsl': LIBRARY.replace('- r', '- radius') });
  const broken = [
    like('a.glsl:2 #include "lib/shapes.glsl": INFO: error in'),
    like('lib/shapes.glsl:4 radius: ERROR'),
  ];
  await problems(neovim).toEqual(broken);
  await neovim.edit('lib/shapes.glsl');
  await neovim.replace('- radius', '- r');
  await problems(neovim).toEqual([]);
  await neovim.lua(`vim.cmd('bdelete!')`);
  await problems(neovim).toEqual(broken);
});

test('an include that is open alone is checked within a shader that uses it, however indirectly', async () => {
  const neovim = await openInNeovim({
    'lib/shapes.glsl': LIBRARY.replace('length(p)', 'length(q)'),
    'lib/all.glsl': '#include "shapes.glsl"\n',
    'scenes/a.glsl': TOY.replace('shapes', 'all'),
  });
  // Only the shader declares `wobble`.
  await problems(neovim).toEqual([like('lib/shapes.glsl:4 q: ERROR')]);
  await neovim.replace('length(q)', 'length(p)');
  await problems(neovim).toEqual([]);
  writeFiles(neovim.dir, { 'lib/all.glsl': '\n' });
  await problems(neovim).toEqual([like('lib/shapes.glsl:4 wobble: ERROR')]);
});

test("a Shadertoy tab sees Common's unsaved text", async () => {
  const neovim = await openInNeovim({
    'toy/Buffer A.glsl': 'void mainImage(out vec4 c, vec2 p) { c = vec4(shared_value); }',
    'toy/Common.glsl': 'float other_value = 1.0;',
    'toy/Image.glsl': 'void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p); }',
  });
  await problems(neovim).toEqual([like('toy/Buffer A.glsl:1 shared_value: ERROR')]);
  await neovim.edit('toy/Common.glsl');
  await neovim.replace('other_value', 'shared_value');
  await problems(neovim).toEqual([]);
  await neovim.edit('toy/Buffer A.glsl');
  expect((await neovim.ask('definition', 'shared|_value'))[0].uri).toMatch(/Common\.glsl$/);
});

describe('in a shader with includes', () => {
  const SHADER = `#version 330
#include "lib/shapes.glsl"
#include "noise.glsl"
#define TURNS 3.0
uniform float speed = 1.0; // 0..4 cc21 smooth 80ms
uniform float time;
struct Hit { float depth; };
void main() {
  vec2 uv = gl_FragCoord.xy / 9.0; // a remark
  for (int done = 0; done < 2; done++) { float hidden = 1.0; }
  gl_FragColor = vec4(smoothstep(0.0, TURNS, ring(uv, speed * time)));
}
`;
  let neovim: Neovim;
  beforeAll(async () => {
    neovim = await openInNeovim({
      'a.glsl': SHADER,
      'lib/shapes.glsl': LIBRARY.replace(' + wobble', ''),
      'lib/photo.png': '',
      'golf.glsl': 'vec2 p = FC.xy / r;\no = vec4(p, t, 1);',
      'toy.glsl': 'void mainImage(out vec4 c, vec2 p) { c = vec4(iTime); }',
      'isf.fs':
        '/*{ "INPUTS": [{ "NAME": "gain", "TYPE": "float", "LABEL": "Gain" }] }*/\nvoid main() { gl_FragColor = vec4(gain); }',
    });
  });
  const labels = async (around: string) =>
    Object.values<{ label: string }>(await neovim.ask('completion', around)).map(({ label }) => label);
  const hover = async (around: string) => (await neovim.ask('hover', around))?.contents.value;

  test('completion offers what is in scope, nearest first', async () => {
    const offered = await labels('ring(|uv');
    expect(offered.slice(0, 3)).toEqual(['uv', 'TURNS', 'speed']);
    expect(offered).toEqual(
      expect.arrayContaining(['ring', 'hash3', 'Hit', 'mix', 'vec3', 'bass', 'resolution']),
    );
    for (const name of ['hidden', 'done', 'iTime', 'GLISTEN_NOISE']) expect(offered).not.toContain(name);
    expect(await labels('gl_FragCoord.|xy')).toEqual([]);
    expect(await labels('a rem|ark')).toEqual([]);
  });

  test('completion offers include paths and annotations', async () => {
    expect(await labels('#include "|lib')).toEqual(expect.arrayContaining(['lib/', 'toy.glsl', 'sdf.glsl']));
    expect(await labels('#include "lib/|sh')).toEqual(['shapes.glsl']);
    expect(await labels('cc21 |smooth')).toEqual(['0..1', 'cc21', 'smooth', 'event', 'toggle', 'colour']);
  });

  test('hover shows declarations with their comments', async () => {
    expect(await hover('ri|ng(uv')).toBe(
      '```glsl\nfloat ring(vec2 p, float r)\n```\n\nRings and such.  \nA ring of radius r \\* 2 \\* 1.',
    );
    expect(await hover('smooth|step')).toMatch(/genType smoothstep\(.*S-curve/s);
    expect(await hover('* ti|me')).toBe('```glsl\nuniform float time\n```\n\nSeconds since the start.');
    expect(await hover('cc|21')).toMatch(/0\.\.4.*cc21.*0\.08 s/s);
    expect(await hover('"noi|se')).toMatch(/includes\/noise\.glsl.*Random numbers/s);
    expect(await hover('a rem|ark')).toBeFalsy();
  });

  test('definitions are found across includes', async () => {
    const place = async (around: string) => {
      const [{ uri, range }] = await neovim.ask('definition', around);
      return [decodeURI(uri), range.start.line, range.start.character];
    };
    const uri = (name: string) => decodeURI(pathToFileURL(join(neovim.dir, name)).href);
    expect(await place('ri|ng(uv')).toEqual([uri('lib/shapes.glsl'), 2, 6]);
    expect(await place('"lib/sha|pes')).toEqual([uri('lib/shapes.glsl'), 0, 0]);
    expect(await place('ring(u|v')).toEqual([uri('a.glsl'), 8, 7]);
    expect(await place('0.0, TUR|NS')).toEqual([uri('a.glsl'), 3, 8]);
  });

  test("document symbols are the file's own", async () => {
    const symbols = await neovim.ask('documentSymbol', '|#version');
    expect(symbols.map(({ name }) => name)).toEqual(['TURNS', 'speed', 'time', 'Hit', 'main']);
    expect(symbols.at(-1).location.range).toMatchObject({ start: { line: 7 }, end: { line: 11 } });
  });

  test('completing a built-in uniform declares it', async () => {
    const items = await neovim.ask('completion', 'ring(|uv');
    const editsOf = (name: string) => items.find(({ label }) => label === name).additionalTextEdits;
    expect(editsOf('time')).toBeUndefined();
    await neovim.lua(`vim.lsp.util.apply_text_edits(..., vim.fn.bufnr(), 'utf-16')`, editsOf('bands'));
    expect((await neovim.lines()).slice(3, 5)).toEqual(['#define TURNS 3.0', 'uniform float bands[32];']);
  });

  test('each dialect offers its own names', async () => {
    await neovim.edit('toy.glsl');
    expect(await labels('vec4(|iTime')).toEqual(expect.arrayContaining(['iMouse', 'iChannel0', 'c', 'p']));
    expect(await hover('iTi|me')).toContain('uniform float iTime');
    await neovim.edit('golf.glsl');
    const golf = await neovim.ask('completion', 'vec4(|p');
    expect(golf.map(({ label }) => label)).toEqual(expect.arrayContaining(['m', 'FC', 'hsv', 'rotate2D']));
    expect(golf.filter(({ additionalTextEdits }) => additionalTextEdits)).toEqual([]);
    await neovim.edit('isf.fs');
    expect(await labels('vec4(|gain')).toEqual(
      expect.arrayContaining(['gain', 'RENDERSIZE', 'IMG_NORM_PIXEL', 'isf_FragNormCoord']),
    );
    expect(await hover('vec4(ga|in')).toContain('Gain');
  });
});
