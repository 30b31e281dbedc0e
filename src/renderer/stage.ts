import type { StageWindow } from '../native/window.ts';
import type { Frame } from '../protocol/frame.ts';
import type { Drawn, Handlers, RendererEvent, RequestOf, StageRequests } from '../protocol/messages.ts';
import type { LiveOutputSettings } from '../protocol/output.ts';
import { Compositor } from './compositor.ts';
import { fitTarget, type Holding, sameSize, Target } from './gpu/texture.ts';
import { NODE_KINDS } from './nodes/index.ts';
import { LiveOutputs } from './output/live-outputs.ts';
import type { Resources } from './resources.ts';
import { previewJpeg } from './snapshot.ts';

/** Keeps the window answering at a low frame rate. */
const IDLE_POLL_MS = 50;
/** A picture that has changed this many frames in a row is taken to be moving. */
const MOVING_FRAMES = 8;

/** The renderer that the audience sees. */
export class Stage implements Handlers<StageRequests> {
  private readonly resources: Resources;
  private readonly window?: StageWindow;
  private readonly emit: (event: RendererEvent) => void;
  private readonly compositor: Compositor;
  private readonly outputs: LiveOutputs;
  private readonly idlePoll?: NodeJS.Timeout;
  private readonly drawsForWindow: boolean;
  private isPresented = true;
  private shown?: Target;
  private changes = { version: 0, inARow: 0 };
  private small?: Target;
  /** The program that the engine believes is being drawn. */
  private drawing?: number;

  constructor(
    resources: Resources,
    window: StageWindow | undefined,
    outputs: LiveOutputSettings,
    emit: (event: RendererEvent) => void,
  ) {
    this.resources = resources;
    this.window = window;
    this.emit = emit;
    this.compositor = new Compositor(resources, (program) => this.begin(program));
    // A stream samples the picture, to fit it to its own size.
    this.drawsForWindow = resources.gpu.matchesWindow && !outputs.stream;
    this.outputs = new LiveOutputs(resources.gpu, outputs, emit);
    if (window) this.idlePoll = setInterval(() => window.poll(), IDLE_POLL_MS);
  }

  async show({ frame, size, filter, save }: RequestOf<'show'>): Promise<Drawn> {
    const { gpu } = this.resources;
    this.present();
    await this.resources.fetchPictures(frame);
    const start = performance.now();
    const picture = this.compositor.draw(frame, this.holdingFor(frame));
    this.shown = picture;
    const { version, inARow } = this.changes;
    this.changes = { version: picture.version, inARow: picture.version === version ? 0 : inARow + 1 };
    gpu.gl.Finish();
    this.drawing = undefined;
    if (this.window && picture.holding !== 'inWindow') picture.copyTo(this.window.state.size, { filter });
    this.outputs.offer(picture, { size, filter, save });
    gpu.gl.Finish();
    const ms = performance.now() - start;

    this.isPresented = false;
    if (this.window?.vsync) {
      // The next frame is made after the wait, so that it has the newest values.
      this.emit({ type: 'drawing', program: undefined });
      this.present();
    } else {
      // With nothing to wait for, the engine makes the next frame while this one goes to the screen.
      setImmediate(() => this.present());
    }
    return { ms, counts: { ...gpu.context.counts, draws: this.resources.draws } };
  }

  preview({ size }: RequestOf<'preview'>): Promise<Uint8Array> | undefined {
    if (!this.shown) return undefined;
    this.small = fitTarget(this.resources.gpu, this.small, size);
    this.shown.copyTo(this.small);
    return previewJpeg(this.small);
  }

  prepareMixing(): void {
    const { shown, resources } = this;
    if (!shown) return;
    const drawer = NODE_KINDS.blend(resources);
    const input = new Target(resources.gpu, shown, resources.finalFormat);
    const job = { size: shown, inputs: { under: input, over: input }, feedsShader: false };
    drawer.draw({ kind: 'blend', slot: '', inputs: {}, mode: 'replace', opacity: 0.5 }, job);
    resources.gpu.gl.Flush();
    drawer.destroy();
    input.destroy();
  }

  toggleFullscreen(): void {
    this.window?.toggleFullscreen();
  }

  async close(): Promise<void> {
    this.resources.close();
    await this.outputs.close();
  }

  private holdingFor({ size, backbuffer }: Frame): Holding {
    if (!this.drawsForWindow) return 'texture';
    // What the window holds is lost in a resize, which a still picture and feedback must outlast.
    const isFleeting = this.changes.inARow >= MOVING_FRAMES && !backbuffer;
    const fills = this.window && sameSize(size, this.window.state.size);
    return fills && isFleeting ? 'inWindow' : 'likeWindow';
  }

  private present(): void {
    if (this.isPresented) return;
    this.isPresented = true;
    this.window?.swap();
    this.window?.poll();
    this.idlePoll?.refresh();
  }

  /** Waits for the layer before, so that a hang or a crash is blamed on the right one. */
  private begin(program: number): void {
    if (this.drawing !== undefined) this.resources.gpu.gl.Finish();
    if (program !== this.drawing) this.emit({ type: 'drawing', program });
    this.drawing = program;
  }
}
