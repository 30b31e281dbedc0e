import { GL } from '../native/constants.ts';
import type { Gl } from '../native/gl-functions.ts';
import type { Pointer } from '../native/library.ts';

const NS_PER_MS = 1e6;

/** A place in the stream of GL commands, which tells when the GPU has done all before it. */
export class Fence {
  private sync: Pointer | null;

  constructor(private readonly gl: Gl) {
    this.sync = gl.FenceSync(GL.SYNC_GPU_COMMANDS_COMPLETE, 0);
    gl.Flush();
  }

  get isPassed(): boolean {
    return this.wait(0);
  }

  /** Whether it was passed in that time. */
  wait(ms: number): boolean {
    if (this.sync && this.gl.ClientWaitSync(this.sync, 0, ms * NS_PER_MS) === GL.TIMEOUT_EXPIRED)
      return false;
    this.destroy();
    return true;
  }

  destroy(): void {
    if (this.sync) this.gl.DeleteSync(this.sync);
    this.sync = null;
  }
}
