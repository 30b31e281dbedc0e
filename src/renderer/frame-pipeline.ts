import { GL } from '../native/constants.ts';
import { type Gl, outputOf } from '../native/gl-functions.ts';
import { Fence } from './fence.ts';
import type { Gpu } from './gpu/gpu.ts';

/** A wait that lasts this long may be a hang. */
const STALL_MS = 100;
/** One refresh at 24 Hz. */
const LONGEST_VSYNC_MS = 42;

export interface FrameSteps {
  /** Gives the driver the frame's commands. */
  draw(): void;
  /** Swaps, which waits for the monitor where there is vsync. */
  present(): void;
  /** Told while the driver is taking long over a frame, and then that it is done. */
  stalled(isStalled: boolean): void;
}

/** Takes frames through the driver, and says how long one takes to draw. */
export interface FramePipeline {
  /** Returns when the engine should make the next frame. */
  run(steps: FrameSteps): number;
}

function waitFor(fence: Fence, { stalled }: FrameSteps): void {
  if (fence.wait(STALL_MS)) return;
  do stalled(true);
  while (!fence.wait(STALL_MS));
  stalled(false);
}

/** The GPU draws one frame while the engine makes the next. It is never further behind, so no delay builds up. */
function onGpu(gl: Gl, vsync: boolean): FramePipeline {
  const queries = [0, 1].map(() => outputOf((out) => gl.GenQueries(1, out)));
  let before: { fence: Fence; query: number } | undefined;
  let ms = 0;
  return {
    run(steps) {
      const start = performance.now();
      const query = queries.find((other) => other !== before?.query) ?? 0;
      gl.BeginQuery(GL.TIME_ELAPSED, query);
      try {
        steps.draw();
      } finally {
        gl.EndQuery(GL.TIME_ELAPSED);
      }
      steps.present();
      const last = before;
      before = { fence: new Fence(gl), query };
      if (!last) return ms;
      waitFor(last.fence, steps);
      const ask = (what: number): number => outputOf((out) => gl.GetQueryObjectuiv(last.query, what, out));
      if (ask(GL.QUERY_RESULT_AVAILABLE)) ms = (ask(GL.QUERY_RESULT) >>> 0) / 1e6;
      // Some drivers time only a part of the work. A wait that the monitor can't explain is the frame's too.
      return Math.max(ms, performance.now() - start - (vsync ? LONGEST_VSYNC_MS : 0));
    },
  };
}

/**
 * Software GL draws on the cores that the engine needs, and its swap waits for the picture. A frame made
 * ahead would only be older when it is shown. So each is waited for, and only its swap overlaps the engine.
 */
function onCpu(gl: Gl, vsync: boolean): FramePipeline {
  return {
    run(steps) {
      const start = performance.now();
      steps.draw();
      waitFor(new Fence(gl), steps);
      const ms = performance.now() - start;
      if (vsync) steps.present();
      else setImmediate(steps.present);
      return ms;
    },
  };
}

export function openPipeline({ gl, driver }: Gpu, vsync: boolean): FramePipeline {
  return driver.software ? onCpu(gl, vsync) : onGpu(gl, vsync);
}
