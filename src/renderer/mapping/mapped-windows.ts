import { messageOf, type Say } from '../../errors.ts';
import { GL } from '../../native/constants.ts';
import { outputOf } from '../../native/gl-functions.ts';
import type { StageWindow } from '../../native/window.ts';
import { type Mapping, pictureAt, type Slice } from '../../protocol/mapping.ts';
import type { RendererEvent } from '../../protocol/messages.ts';
import type { Placement, WindowEvent } from '../../protocol/window.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { sameSize, Target, type Texture } from '../gpu/texture.ts';
import { Pictures } from '../pictures.ts';
import { drawSlices } from './slices.ts';

const TIMEOUT_IGNORED = 0xffffffffffffffffn;

/** A window, and what its slices are drawn into. */
class Surface {
  private target?: Target;
  private texture = 0;
  /** Of a further window's own context, which shares textures but no framebuffers. */
  private framebuffer?: number;

  constructor(
    private readonly gpu: Gpu,
    readonly window: StageWindow,
    private readonly isFirst: boolean,
  ) {}

  get canvas(): Target {
    const { size } = this.window.state;
    if (this.target && sameSize(this.target, size)) return this.target;
    this.target?.destroy();
    this.target = new Target(this.gpu, size, 'RGBA8888', this.isFirst ? 'inWindow' : 'texture');
    this.texture = this.gpu.context.latest.texture;
    return this.target;
  }

  /** Copies a further window's picture into it, and swaps. */
  present(): void {
    const { gl } = this.gpu;
    if (!this.target || this.isFirst) return;
    const { width, height } = this.target;
    this.inOrder(() => this.window.takeContext());
    this.framebuffer ??= outputOf((out) => gl.GenFramebuffers(1, out));
    gl.BindFramebuffer(GL.READ_FRAMEBUFFER, this.framebuffer);
    // Attaching it again is what makes the other context's drawing visible to this one.
    gl.FramebufferTexture2D(GL.READ_FRAMEBUFFER, GL.COLOR_ATTACHMENT0, GL.TEXTURE_2D, this.texture, 0);
    gl.BlitFramebuffer(0, 0, width, height, 0, 0, width, height, GL.COLOR_BUFFER_BIT, GL.NEAREST);
    this.window.swap();
    this.inOrder(() => this.window.returnContext());
  }

  destroy(): void {
    this.target?.destroy();
    if (!this.isFirst) this.window.close();
  }

  /** Has the GPU finish one context's work before it begins the other's. This thread does not wait. */
  private inOrder(changeContext: () => void): void {
    const { gl } = this.gpu;
    const fence = gl.FenceSync(GL.SYNC_GPU_COMMANDS_COMPLETE, 0);
    gl.Flush();
    changeContext();
    gl.WaitSync(fence, 0, TIMEOUT_IGNORED);
    gl.DeleteSync(fence);
  }
}

/** A slice's mask, which follows its file. */
class Mask {
  readonly pictures: Pictures;
  hasFailed = false;

  constructor(gpu: Gpu, path: string, warn: Say) {
    this.pictures = new Pictures(gpu, true, (message) => {
      this.hasFailed = true;
      warn(message);
    });
    void this.pictures.keep({ '': { kind: 'file', path } });
  }
}

/** Shows one picture in the windows of a Mapping, and opens, moves and closes them as that changes. */
export class MappedWindows {
  /** By output. Where a window would not open there is the origin of its placement, so that it is tried once. */
  private readonly surfaces: (Surface | { refused?: string })[] = [];
  private readonly masks = new Map<string, Mask>();
  private readonly warn: Say = (message) => this.emit({ type: 'warning', message });

  constructor(
    private readonly gpu: Gpu,
    private readonly first: StageWindow,
    private readonly emit: (event: RendererEvent) => void,
  ) {}

  /** Comes before the frame is drawn, since opening a window takes the context for a moment. */
  arrange(mapping: Mapping | undefined): void {
    const { surfaces, first } = this;
    if (!mapping && surfaces.length === 0) return;
    const windows = mapping?.windows ?? [];
    for (const gone of surfaces.splice(windows.length)) if (gone instanceof Surface) gone.destroy();
    first.input.toPicture = undefined;
    for (const [index, { placement, slices }] of windows.entries()) {
      const old = surfaces[index];
      const isThere = old instanceof Surface || (old && old.refused === placement.origin);
      const surface = isThere ? old : this.open(index, placement);
      surfaces[index] = surface;
      if (!(surface instanceof Surface)) continue;
      const { window } = surface;
      if (window.state.placement.origin !== placement.origin) window.move(placement);
      window.input.toPicture = (place) => pictureAt(slices, place);
    }
    this.keepMasks(new Set(windows.flatMap(({ slices }) => slices.flatMap(({ mask }) => mask ?? []))));
  }

  draw(picture: Target, { windows, pattern }: Mapping): void {
    for (const [index, { slices }] of windows.entries()) {
      const surface = this.surfaces[index];
      if (surface instanceof Surface)
        drawSlices(this.gpu, picture, this.masked(slices), surface.canvas, pattern);
    }
  }

  /** Follows the first window's swap, which is the only one that waits for a monitor. */
  present(): void {
    for (const surface of this.surfaces) if (surface instanceof Surface) surface.present();
  }

  private open(index: number, placement: Placement): Surface | { refused?: string } {
    if (index === 0) return new Surface(this.gpu, this.first, true);
    const emit = (event: WindowEvent): void => {
      if (event.type === 'window') this.emit({ type: 'output', index, state: event.state });
      else if (event.type !== 'closed') this.emit(event);
      else this.warn(`Output ${index + 1} stays open while the show file lists it. Press q to quit.`);
    };
    try {
      return new Surface(this.gpu, this.first.openAnother(placement, index + 1, emit), false);
    } catch (error) {
      this.warn(`Output ${index + 1} has no window. ${messageOf(error)}`);
      return { refused: placement.origin };
    }
  }

  /** A slice waits for its mask, so that no light falls where it should not. If that can't be read, it goes without. */
  private masked(slices: Slice[]): (Slice & { maskTexture?: Texture })[] {
    return slices.flatMap((slice) => {
      const mask = slice.mask === undefined ? undefined : this.masks.get(slice.mask);
      const maskTexture = mask?.pictures.texture('');
      return !mask || maskTexture || mask.hasFailed ? { ...slice, maskTexture } : [];
    });
  }

  private keepMasks(paths: Set<string>): void {
    for (const path of paths)
      if (!this.masks.has(path)) this.masks.set(path, new Mask(this.gpu, path, this.warn));
    for (const [path, { pictures }] of this.masks) {
      if (paths.has(path)) pictures.update();
      else if (this.masks.delete(path)) void pictures.keep({});
    }
  }
}
