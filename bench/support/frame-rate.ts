import { setTimeout as sleep } from 'node:timers/promises';
import { type Screen, until } from '../../test/support/index.ts';

/** A vec3 expression that shows the uniform `int frame` in red and green. Blue, at half, marks it as a count. */
export const FRAME_COLOUR = 'vec3(frame % 256, frame / 256 % 256, 128) / 255.0';

/** The frame number, modulo 65536, that `FRAME_COLOUR` has put at a pixel; the centre by default. */
export function shownFrame(screen: Screen, x?: number, y?: number): number | undefined {
  const [low, high, mark] = screen.pixel(x, y);
  return mark === 128 ? high * 256 + low : undefined;
}

/** Frames a second, read off the screen. It looks only at the start and the end, so it costs nothing. */
export async function measureFrameRate(
  screen: Screen,
  seconds: number,
  x?: number,
  y?: number,
): Promise<number> {
  const nextFrame = () => {
    const before = shownFrame(screen, x, y);
    const changed = () => {
      const frame = shownFrame(screen, x, y);
      return frame !== undefined && frame !== before && { frame, at: performance.now() };
    };
    return until(changed, { what: 'a new frame', intervalMs: 1 });
  };
  const first = await nextFrame();
  await sleep(seconds * 1000);
  const last = await nextFrame();
  return (((last.frame - first.frame) & 0xffff) * 1000) / (last.at - first.at);
}
