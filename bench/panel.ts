// What the panel costs the show's frame rate: with no page open, with a page on another device, and with
// one in a browser that shares the show's processors. Flags: --seconds, --rounds, --width, --height.
import { once } from 'node:events';
import { WebSocket } from 'ws';
import { LAPTOP, panelUrl, startBrowser } from '../test/panel/browser.ts';
import { defer, fill, freePort, scoped, startShow, until } from '../test/support/index.ts';
import {
  FRAME_COLOUR,
  interleavedMedians,
  measureFrameRate,
  numberFlags,
  type Row,
  report,
} from './support/index.ts';

const { seconds, rounds, width, height } = numberFlags({ seconds: 2, rounds: 3, width: 1280, height: 720 });

/** Rings of `steps` sines each, with the frame's number in a strip at the left. */
function shader(steps: number): string {
  const declarations = `uniform int frame;
uniform float time, bass;
uniform float speed = 1.0; // 0..4
vec3 rings() {
  float v = length(gl_FragCoord.xy) * 0.02 + time * speed + bass;
  for (int i = 0; i < ${steps}; i++) v += 0.3 * sin(v);
  return 0.5 + 0.5 * cos(v + vec3(0.0, 2.0, 4.0));
}`;
  return fill(`gl_FragCoord.x < 8.0 ? ${FRAME_COLOUR} : rings()`, declarations);
}

/** Asks for all that a page does, as fast as it is given, and draws nothing. Returns its count of previews. */
async function openRemotePage(url: URL): Promise<() => number> {
  const socket = new WebSocket(`ws://${url.host}/live${url.search}`);
  defer(() => socket.terminate());
  await once(socket, 'open');
  let previews = 0;
  const ask = (type: string): void => socket.send(JSON.stringify({ type }));
  socket.on('message', (_, isPicture) => {
    if (isPicture) previews++;
    ask(isPicture ? 'preview' : 'update');
  });
  ask('update');
  ask('preview');
  await until(() => previews > 1);
  return () => previews;
}

async function measure(name: string, steps: number): Promise<Row[]> {
  const browser = await startBrowser();
  const show = await startShow({
    size: { width, height },
    files: { 'a.glsl': shader(steps), 'beat.bytebeat': 't*((t>>12|t>>8)&63&t>>4)' },
    args: [
      ...['a.glsl', '--fps', '0', '--scale', '1', '--audio', 'beat.bytebeat', '--mute'],
      ...['--panel', '--panel-port', String(await freePort())],
    ],
  });
  const url = await panelUrl(show);
  const frameRate = (): Promise<number> => measureFrameRate(show.screen, seconds, 2, 2);
  await frameRate();

  let previewRate = 0;
  const fps = await interleavedMedians(rounds, {
    closed: frameRate,
    remote: () =>
      scoped(async () => {
        const previews = await openRemotePage(url);
        const before = previews();
        const rate = await frameRate();
        previewRate = (previews() - before) / seconds;
        return rate;
      }),
    local: () =>
      scoped(async () => {
        const page = await browser.newPage(LAPTOP);
        defer(() => page.close());
        await page.goto(url.href);
        await page.getByRole('slider', { name: 'speed' }).waitFor();
        await frameRate();
        return frameRate();
      }),
  });
  const cost = (rate: number): Omit<Row, 'name'> => ({
    value: 100 * (1 - rate / fps.closed),
    unit: '%',
    target: { atMost: 10 },
  });
  return [
    { name: `${name}: no page open`, value: fps.closed, unit: 'fps' },
    { name: `${name}: cost of a page on another device`, ...cost(fps.remote) },
    { name: `${name}: cost of a page in Chromium here, with no GPU`, ...cost(fps.local) },
    { name: `${name}: previews`, value: previewRate, unit: 'a second' },
  ];
}

report(`The panel, ${width}x${height}, uncapped`, [
  ...(await scoped(() => measure('light shader', 1))),
  ...(await scoped(() => measure('heavy shader', 24))),
]);
