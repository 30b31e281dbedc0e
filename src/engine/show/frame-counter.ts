import type { Size } from '../../protocol/frame.ts';
import { DEFAULT_FPS } from '../settings.ts';
import type { Moment } from './signals.ts';

/** The frames at which a layer's buffers and its version began. */
interface Beginning {
  layer: number;
  version: number;
  id: number;
}

/** Counts frames: of the show, and of each layer that is drawn. */
export class FrameCounter {
  clock = 0;
  private frame = -1;
  private delta = 0;
  private frameRate = DEFAULT_FPS;
  private size: Size = { width: 1, height: 1 };
  private began = new Map<string, Beginning>();
  private before = this.began;

  advance(clock: number, size: Size, subframe: boolean, fps = this.frameRate): void {
    this.delta = this.frame < 0 ? 0 : clock - this.clock;
    this.frameRate = this.delta > 0 ? 1 / this.delta : fps;
    if (!subframe) this.frame++;
    this.clock = clock;
    this.size = size;
    // A renderer frees the buffers of a layer that a frame leaves out, so its count starts again.
    this.before = this.began;
    this.began = new Map();
  }

  noteDrawn(key: string, id: number): void {
    const { frame } = this;
    const old = this.before.get(key);
    this.began.set(key, old?.id === id ? old : { layer: old?.layer ?? frame, version: frame, id });
  }

  restartLayers(): void {
    this.began.clear();
  }

  countsOf(
    key: string,
  ): Pick<Moment, 'delta' | 'frameRate' | 'size' | 'frame' | 'layerFrame' | 'versionFrame'> {
    const { delta, frameRate, size } = this;
    const frame = Math.max(0, this.frame);
    const { layer = frame, version = frame } = this.began.get(key) ?? {};
    return { delta, frameRate, size, frame, layerFrame: frame - layer, versionFrame: frame - version };
  }
}
