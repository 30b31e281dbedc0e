import type { Frame, LayerFrame, PixelFormat } from '../protocol/frame.ts';
import { fitTarget, type Holding, sameSize, Target } from './gpu/texture.ts';
import { Layer, type LayerJob } from './layer.ts';
import { Mixer } from './mixer.ts';
import type { Resources } from './resources.ts';

/** How the last layer of a stack stores its picture. */
type Finish = Pick<LayerJob, 'format' | 'holding'>;

/** As in glslr, the small formats are for `prev_layer` alone. The float ones also serve feedback. */
export function finalFormat(format: PixelFormat): PixelFormat {
  return format === 'RGBA16F' || format === 'RGBA32F' ? format : 'RGBA8888';
}

/** Draws Frames, one after another, and keeps what one leaves to the next. */
export class Compositor {
  /** Passes drawn so far. */
  draws = 0;
  private readonly resources: Resources;
  private readonly onLayer?: (program: number) => void;
  /** A layer that a frame leaves out is freed, so an idle scene holds no pictures. */
  private layers = new Map<string, Layer>();
  private mixer?: Mixer;
  private backbuffer?: Target;
  private black?: Target;
  private last?: Target;
  private clears = 0;

  constructor(resources: Resources, onLayer?: (program: number) => void) {
    this.resources = resources;
    this.onLayer = onLayer;
  }

  /** The picture, at the frame's size. It lasts until the next call. */
  draw(frame: Frame, holding: Holding = 'texture'): Target {
    if (frame.clears !== this.clears) this.empty();
    this.clears = frame.clears;
    this.resources.textures.update(frame.textures);
    this.keepBackbuffer(frame);

    const drawn = new Map<string, Layer>();
    const { format } = this.resources.settings;
    const hasEffects = frame.layers.some(({ program }) => program !== undefined);
    const final: Finish = { format: finalFormat(format), holding };
    const sceneFinish: Finish = hasEffects
      ? { format }
      : { ...final, holding: frame.scenes.length === 1 ? holding : undefined };
    const scenes = frame.scenes.map(({ layers, weight }) => ({
      picture: this.drawStack(layers, undefined, sceneFinish, frame, drawn),
      weight,
    }));
    const input = this.mix(scenes, frame);
    this.last = this.drawStack(frame.layers, input, final, frame, drawn);

    for (const [slot, layer] of this.layers) if (!drawn.has(slot)) layer.destroy();
    this.layers = drawn;
    return frame.blackout || !this.last ? this.blackPicture(frame) : this.last;
  }

  /** Has the driver compile the crossfade now, and not in the middle of the first one. */
  prepareMixing(frame: Frame): void {
    if (this.mixer) return;
    const scene = { picture: undefined, weight: 0.5 };
    this.mix([scene, scene], frame);
  }

  destroy(): void {
    this.empty();
    this.mixer?.destroy();
    this.backbuffer?.destroy();
    this.black?.destroy();
  }

  private empty(): void {
    for (const layer of this.layers.values()) layer.destroy();
    this.layers.clear();
    this.last = undefined;
  }

  /** Copies the last picture before it is drawn over, and only when a layer is going to read it. */
  private keepBackbuffer(frame: Frame): void {
    const { gpu, settings } = this.resources;
    const layers = [...frame.scenes.flatMap((scene) => scene.layers), ...frame.layers];
    const read = layers.some(({ program }) =>
      this.resources.program(program)?.use.textures.includes('backbuffer'),
    );
    if (!frame.backbuffer || !read) {
      this.backbuffer?.destroy();
      this.backbuffer = undefined;
      return;
    }
    this.backbuffer = fitTarget(gpu, this.backbuffer, frame.size, finalFormat(settings.format));
    if (this.last) this.last.copyTo(this.backbuffer);
    else this.backbuffer.clear();
  }

  private drawStack(
    stack: LayerFrame[],
    first: Target | undefined,
    finish: Finish,
    { size }: Frame,
    drawn: Map<string, Layer>,
  ): Target | undefined {
    const { gpu, textures, settings } = this.resources;
    const last = stack.findLast(({ program }) => program !== undefined);
    let input = first;
    for (const entry of stack) {
      const program = this.resources.program(entry.program);
      if (!program || entry.program === undefined) continue;
      const layer = this.layers.get(entry.slot) ?? new Layer(gpu, textures, settings.sampler);
      drawn.set(entry.slot, layer);
      this.onLayer?.(entry.program);
      const stored = entry === last ? finish : { format: settings.format };
      input = layer.draw({
        program,
        values: entry.values,
        size,
        input,
        backbuffer: this.backbuffer,
        ...stored,
      });
      this.draws += layer.draws;
    }
    return input;
  }

  private mix(scenes: { picture?: Target; weight: number }[], frame: Frame): Target | undefined {
    const { gpu, settings, textures } = this.resources;
    const [first, second, ...more] = scenes.map(({ picture = textures.black, weight }) => ({
      picture,
      weight,
    }));
    if (!first || !second) return scenes[0]?.picture;
    this.mixer ??= new Mixer(gpu);
    return this.mixer.mix(first, second, more, frame.size, finalFormat(settings.format));
  }

  private blackPicture({ size }: Frame): Target {
    if (this.black && sameSize(this.black, size)) return this.black;
    this.black?.destroy();
    this.black = new Target(this.resources.gpu, size).clear(1);
    return this.black;
  }
}
