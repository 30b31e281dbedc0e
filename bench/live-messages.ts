// How soon a FUDI message shows, and what a flood of them costs. `--messages 200 --seconds 4 --rounds 3`
import { fill, type Show, scoped, startShow, until } from '../test/support/index.ts';
import { flood } from './support/flood.ts';
import {
  FRAME_COLOUR,
  interleavedMedians,
  measureFrameRate,
  median,
  numberFlags,
  report,
  shownFrame,
} from './support/index.ts';

const { messages, seconds, rounds } = numberFlags({ messages: 200, seconds: 4, rounds: 3 });
const FLOOD_RATE = 10_000;

/** One pixel holds both the frame's number and `m0`, so they are read together. */
const FRAME_AND_VALUE = fill('vec3(frame % 256, m0, 128) / 255.0', 'uniform int frame; uniform float m0;');

/** Sends each message just after a frame has appeared, and sees how much later it shows. */
async function delays(fps: number): Promise<{ frames: number; ms: number }[]> {
  const { screen, send } = await startShow({
    files: { 'a.glsl': FRAME_AND_VALUE },
    args: ['--fps', String(fps), 'a.glsl'],
    size: { width: 640, height: 360 },
  });
  const waitFor = (wanted: (frame: number, value: number) => boolean) =>
    until(
      () => {
        const [frame, value, mark] = screen.pixel();
        return mark === 128 && wanted(frame, value) && { frame, at: performance.now() };
      },
      { intervalMs: 1 },
    );
  let shown = await waitFor((frame) => frame > 100);
  const results = [];
  for (let count = 0; count < messages; count++) {
    const value = 1 + (count % 255);
    const before = await waitFor((frame) => frame !== shown.frame);
    send(`${value};\n`);
    shown = await waitFor((_, seen) => seen === value);
    results.push({ frames: (shown.frame - before.frame) & 255, ms: shown.at - before.at });
  }
  return results;
}

async function floodedRate({ screen, send }: Show): Promise<number> {
  flood(send, FLOOD_RATE);
  return measureFrameRate(screen, seconds);
}

const capped = await scoped(() => delays(60));
const uncapped = await scoped(() => delays(0));
const inNextFrame = capped.filter(({ frames }) => frames === 1).length;
report('UDP message to picture, 640x360', [
  {
    name: 'at 60 fps, median',
    value: median(capped.map(({ frames }) => frames)),
    unit: 'frames',
    target: { atMost: 1 },
  },
  { name: 'at 60 fps, shown in the very next frame', value: (100 * inNextFrame) / messages, unit: '%' },
  { name: 'with no cap, median', value: median(uncapped.map(({ ms }) => ms)), unit: 'ms' },
]);

await scoped(async () => {
  const shader = fill(
    `gl_FragCoord.y < 100.0 ? vec3(m0, m1, m2) : ${FRAME_COLOUR}`,
    'uniform int frame; uniform float m0, m1, m2;',
  );
  const show = await startShow({
    files: { 'a.glsl': shader },
    args: ['--fps', '60', 'a.glsl'],
    size: { width: 1280, height: 720 },
  });
  await show.until(() => (shownFrame(show.screen) ?? 0) > 100);
  const { quiet, flooded } = await interleavedMedians(rounds, {
    quiet: () => measureFrameRate(show.screen, seconds),
    flooded: () => scoped(() => floodedRate(show)),
  });
  report(`${FLOOD_RATE} messages a second, 1280x720, --fps 60`, [
    { name: 'without messages', value: quiet, unit: 'fps' },
    { name: 'with them', value: flooded, unit: 'fps' },
    { name: 'frame rate lost', value: 100 * (1 - flooded / quiet), unit: '%', target: { atMost: 10 } },
  ]);
});
