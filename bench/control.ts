// What a flood of OSC costs a show at 60 fps. For the full minute: npx tsx bench/control.ts --seconds 60
import { readFileSync } from 'node:fs';
import { oscMessage } from '../test/control/osc-packets.ts';
import { fill, freePort, pidsByRole, scoped, startShow, udpSender } from '../test/support/index.ts';
import {
  FRAME_COLOUR,
  measureFrameRate,
  numberFlags,
  report,
  shownFrame,
  treeCpuSeconds,
  treeMemory,
} from './support/index.ts';

const { seconds, rate } = numberFlags({ seconds: 10, rate: 10_000 });
const SIZE = { width: 1280, height: 720 };
/** Long enough for the heap to grow to its working size. */
const WARM_UP_SECONDS = 5;
const SETTLE_SECONDS = 0.5;

/** The frame number, but for a corner that shows the last value of `sent` in 24 bits. */
const SHADER = fill(
  `gl_FragCoord.x < 8.0 ? vec3(sent >> 16 & 255, sent >> 8 & 255, sent & 255) / 255.0 : ${FRAME_COLOUR}`,
  'uniform int frame, sent;',
);

/** Sends a rising count, one message a datagram, until the function returned is called. That gives the count. */
function flood(port: number): () => number {
  const send = udpSender(port);
  const start = performance.now();
  let sent = 0;
  const timer = setInterval(() => {
    const due = ((performance.now() - start) * rate) / 1000;
    while (sent < due) send(oscMessage('/sent', [++sent], 'i'));
  }, 1);
  return () => {
    clearInterval(timer);
    return sent;
  };
}

/** The renderers are left out: they work less when frames are lost. */
function engineCpuSeconds(pid: number): number {
  const children = (['stage', 'audition'] as const).flatMap((role) => pidsByRole(pid, role));
  return children.reduce((rest, child) => rest - treeCpuSeconds(child), treeCpuSeconds(pid));
}

/** The datagrams that the system threw away because the port's buffer was full. */
function droppedAt(port: number): number {
  const address = `0100007F:${port.toString(16).toUpperCase().padStart(4, '0')}`;
  const rows = readFileSync('/proc/net/udp', 'utf8')
    .split('\n')
    .map((line) => line.trim().split(/\s+/));
  return Number(rows.find(([, local]) => local === address)?.at(-1));
}

await scoped(async () => {
  const port = await freePort();
  const args = ['--osc', `${port}`, '--fps', '60', 'count.glsl'];
  const show = await startShow({ files: { 'count.glsl': SHADER }, args, size: SIZE });
  await show.until(() => (shownFrame(show.screen) ?? 0) > 120);
  const measure = async (duration: number) => {
    const cpuBefore = engineCpuSeconds(show.pid);
    const fps = await measureFrameRate(show.screen, duration);
    return { fps, cores: (engineCpuSeconds(show.pid) - cpuBefore) / duration, mb: treeMemory(show.pid).pss };
  };

  const quiet = await measure(Math.min(seconds, 10));
  const stop = flood(port);
  const warm = await measure(WARM_UP_SECONDS);
  const flooded = await measure(seconds);
  const sent = stop();
  await measureFrameRate(show.screen, SETTLE_SECONDS);
  const shown = show.screen.pixel(0, 0).reduce((sum, byte) => sum * 256 + byte, 0);

  report(`${rate} OSC messages a second for ${seconds} s, at ${SIZE.width}x${SIZE.height}`, [
    { name: 'frame rate with no messages', value: quiet.fps, unit: 'fps' },
    { name: 'frame rate in the flood', value: flooded.fps, unit: 'fps' },
    {
      name: 'frame rate lost',
      value: 100 * (1 - flooded.fps / quiet.fps),
      unit: '%',
      target: { atMost: 10 },
    },
    {
      name: "engine's processor time per message",
      value: ((flooded.cores - quiet.cores) * 1e6) / rate,
      unit: 'µs',
    },
    { name: 'messages dropped by the system', value: (100 * droppedAt(port)) / sent, unit: '%' },
    { name: 'last value shown, off by', value: Math.abs((sent % 2 ** 24) - shown), target: { atMost: 0 } },
    { name: 'memory gained in the flood', value: flooded.mb - warm.mb, unit: 'MB', target: { atMost: 10 } },
  ]);
});
