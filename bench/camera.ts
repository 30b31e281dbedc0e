// How many of a 1280x720, 30 fps camera's pictures reach the screen, and how late.
// The long run: npx tsx bench/camera.ts --seconds 600
import { setTimeout as sleep } from 'node:timers/promises';
import { fakeCamera } from '../test/pictures/rigs.ts';
import { fill, type Screen, scoped, startShow } from '../test/support/index.ts';
import { median, numberFlags, quantile, report, treeCpuSeconds, treeMemory } from './support/index.ts';

const SIZE = { width: 1280, height: 720 };
const RATE = 30;
const BITS = 16;
const WARM_UP_MS = 2000;
/** Delay is reported for the last pictures, where a backlog would have built up. */
const LAST_PICTURES = 5 * RATE;

/** Each picture is a bar code of the millisecond at which it is due, however late it is really read. */
const STAMPED_PICTURES = [
  `color=black:${BITS}x2:${RATE},format=gray,realtime=limit=3600,settb=AVTB,setpts=PTS+RTCSTART`,
  `geq=lum='255*mod(floor(T*1000/pow(2,X)),2)'`,
  `scale=${SIZE.width}:${SIZE.height}:flags=neighbor,format=yuyv422,setsar=1`,
].join(',');

const SHOW_CAMERA = fill(
  'texture(video, gl_FragCoord.xy / resolution).rgb',
  'uniform sampler2D video; uniform vec2 resolution;',
);

function readStamp(screen: Screen): number {
  let stamp = 0;
  for (let bit = 0; bit < BITS; bit++) {
    const [, green] = screen.pixel(((bit + 0.5) * screen.width) / BITS);
    if (green > 127) stamp |= 1 << bit;
  }
  return stamp;
}

/** For each new picture on the screen, the milliseconds since it was due. */
async function watchDelays(screen: Screen, seconds: number): Promise<number[]> {
  const delays: number[] = [];
  let shown = readStamp(screen);
  for (const end = performance.now() + seconds * 1000; performance.now() < end; await sleep(3)) {
    const stamp = readStamp(screen);
    // Read twice, in case the screen changed half way along the code.
    if (stamp === shown || stamp !== readStamp(screen)) continue;
    shown = stamp;
    delays.push((Date.now() - stamp) % 2 ** BITS);
  }
  return delays;
}

const { seconds } = numberFlags({ seconds: 10 });

await scoped(async () => {
  const show = await startShow({
    files: { 'camera.glsl': SHOW_CAMERA },
    args: ['--camera', '0', '--fps', '60', 'camera.glsl'],
    env: fakeCamera(STAMPED_PICTURES).env,
    size: SIZE,
  });
  // The empty screen is white, and the window is black until the camera starts.
  await show.until(() => ![0, 2 ** BITS - 1].includes(readStamp(show.screen)));
  await sleep(WARM_UP_MS);

  const before = { memory: treeMemory(show.pid).pss, cpu: treeCpuSeconds(show.pid) };
  const delays = await watchDelays(show.screen, seconds);
  const last = delays.slice(-LAST_PICTURES);
  report(`A ${SIZE.width}x${SIZE.height} camera at ${RATE} fps, for ${seconds} s`, [
    {
      name: 'new pictures on the screen',
      value: delays.length / seconds,
      unit: 'a second',
      target: { atLeast: 29 },
    },
    { name: 'camera to screen at the end, median', value: median(last), unit: 'ms' },
    {
      name: 'behind at the end, 95th percentile',
      value: (quantile(last, 0.95) * RATE) / 1000,
      unit: 'pictures',
      target: { atMost: 2 },
    },
    { name: 'growth in memory', value: treeMemory(show.pid).pss - before.memory, unit: 'MB' },
    {
      name: 'processor, with drawing',
      value: (treeCpuSeconds(show.pid) - before.cpu) / seconds,
      unit: 'cores',
    },
  ]);
});
