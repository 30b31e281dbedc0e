import { expect, test } from 'vitest';
import { BLEND_MODES } from '../../src/protocol/frame.ts';
import { startBrowser } from '../panel/browser.ts';
import { BLUE, fill, RED, render } from '../support/index.ts';

/** In a tile every pair of 16 levels meets, black and white among them. Each alpha has a row of tiles. */
const SIDE = 16;
const ALPHAS = [1, 0.6];
const CASES = BLEND_MODES.filter((mode) => mode !== 'replace').flatMap((mode) =>
  [1, 0.5].map((opacity) => ({ mode, opacity })),
);
const [WIDTH, HEIGHT] = [SIDE * CASES.length, SIDE * ALPHAS.length];

const UNDER = fill('vec3(x, 15 - x, x * 7 % 16) / 15.0', `#define x (int(gl_FragCoord.x) % ${SIDE})`);
/** It is clear outside its own column of tiles, so one picture holds every case, and tests an alpha of 0. */
const OVER = `#version 130
out vec4 colour;
uniform int column;
void main() {
  int row = ${HEIGHT - 1} - int(gl_FragCoord.y), y = row % ${SIDE};
  float alpha = float[](${ALPHAS.map((alpha) => alpha.toFixed(1))})[row / ${SIDE}];
  colour = vec4(vec3(y, y * 5 % 16, 15 - y) / 15.0, int(gl_FragCoord.x) / ${SIDE} == column ? alpha : 0.0);
}`;

function onCanvas({ cases, alphas, side }) {
  const [width, height] = [side * cases.length, side * alphas.length];
  const pen = new OffscreenCanvas(width, height).getContext('2d');
  for (let at = 0; at < width; at++) {
    const x = at % side;
    pen.fillStyle = `rgb(${[x, 15 - x, (x * 7) % 16].map((step) => step * 17)})`;
    pen.fillRect(at, 0, 1, height);
  }
  for (const [column, { mode, opacity }] of cases.entries()) {
    pen.globalCompositeOperation = { normal: 'source-over', add: 'lighter' }[mode] ?? mode;
    for (let row = 0; row < height; row++) {
      const y = row % side;
      pen.globalAlpha = opacity * alphas[Math.floor(row / side)];
      pen.fillStyle = `rgb(${[y, (y * 5) % 16, 15 - y].map((step) => step * 17)})`;
      pen.fillRect(column * side, row, side, 1);
    }
  }
  return [...pen.getImageData(0, 0, width, height).data].filter((_, at) => at % 4 < 3);
}

const showOf = (show) => JSON.stringify({ version: 1, ...show });

test("every blend mode, with alpha and opacity, gives what Chromium's canvas does", async () => {
  const overs = CASES.map(({ mode, opacity }, column) => ({
    ...{ name: `over${column}`, file: 'over.glsl', blend: mode, opacity, uniforms: { column } },
  }));
  const { image } = await render({
    files: {
      'under.glsl': UNDER,
      'over.glsl': OVER,
      'show.yaml': showOf({ layers: ['under.glsl', ...overs] }),
    },
    args: ['show.yaml', '--size', `${WIDTH}x${HEIGHT}`],
  });
  const page = await (await startBrowser()).newPage();
  const expected = await page.evaluate(onCanvas, { cases: CASES, alphas: ALPHAS, side: SIDE });
  const worst = CASES.map((each) => ({ ...each, error: 0 }));
  for (const [at, value] of expected.entries()) {
    const found = worst[Math.floor((Math.floor(at / 3) % WIDTH) / SIDE)];
    found.error = Math.max(found.error, Math.abs(value - image.data[at]));
  }
  expect(expected).toHaveLength(image.data.length);
  // A canvas rounds a colour to 8 bits after multiplying it by its alpha.
  expect(worst.filter(({ error, opacity }) => error > (opacity === 1 ? 2 : 3))).toEqual([]);
});

test("an effect's opacity is its dry/wet, replace ignores alpha, and master dims the whole", async () => {
  const invert = `uniform sampler2D prev_layer;
    void main() { gl_FragColor = vec4(1.0 - texture2D(prev_layer, vec2(0.5)).rgb, 0.0); }`;
  const layers = ['red.glsl', { file: 'invert.glsl', opacity: 0.2 }, { file: 'blue.glsl', enabled: false }];
  const files = {
    'red.glsl': RED,
    'invert.glsl': invert,
    'blue.glsl': BLUE,
    'show.yaml': showOf({ layers }),
  };
  expect((await render({ files, args: ['show.yaml'] })).image.colours()).toEqual([[204, 51, 51]]);
  const dimmed = await render({ files, args: ['show.yaml', '--set', 'glisten/master=0.3333'] });
  expect(dimmed.image.colours()).toEqual([[68, 17, 17]]);
});
