import { viewBytes } from '../native/library.ts';
import type { StageWindow } from '../native/window.ts';
import type { Frame } from '../protocol/frame.ts';
import type { Drawn, Handlers, RendererEvent, RequestOf, StageRequests } from '../protocol/messages.ts';
import type { LiveOutputSettings } from '../protocol/output.ts';
import { Compositor } from './compositor.ts';
import { type FramePipeline, openPipeline } from './frame-pipeline.ts';
import { fitTarget, type Holding, sameSize, type Target } from './gpu/texture.ts';
import { MappedWindows } from './mapping/mapped-windows.ts';
import { LiveOutputs } from './output/live-outputs.ts';
import { PixelBuffer } from './output/pixel-buffer.ts';
import type { Resources } from './resources.ts';
import { previewJpeg } from './snapshot.ts';

/** Keeps the window answering at a low frame rate. */
const IDLE_POLL_MS = 50;
/** A picture that has changed this many frames in a row is taken to be moving. */
const MOVING_FRAMES = 8;
/** Long enough for the panel to catch. */
const LIMITING_SHOWN_MS = 500;

/** The renderer that the audience sees. */
export class Stage implements Handlers<StageRequests> {
  private readonly resources: Resources;
  private readonly window?: StageWindow;
  private readonly emit: (event: RendererEvent) => void;
  private readonly compositor: Compositor;
  private readonly pipeline: FramePipeline;
  private readonly outputs: LiveOutputs;
  private readonly mapped?: MappedWindows;
  private readonly idlePoll?: NodeJS.Timeout;
  private readonly drawsForWindow: boolean;
  private isPresented = true;
  private shown?: Target;
  private changes = { version: 0, inARow: 0 };
  private small?: Target;
  /** The program that the engine believes is being drawn. */
  private drawing?: number;
  /** Those of the last frame. */
  private programs: number[] = [];

  constructor(
    resources: Resources,
    window: StageWindow | undefined,
    outputs: LiveOutputSettings,
    emit: (event: RendererEvent) => void,
  ) {
    this.resources = resources;
    this.window = window;
    this.emit = emit;
    this.compositor = new Compositor(resources);
    this.pipeline = openPipeline(resources.gpu, window?.vsync ?? false);
    // A stream samples the picture, to fit it to its own size. NDI needs its alpha, which a window may lack.
    this.drawsForWindow = resources.gpu.matchesWindow && !outputs.stream && !outputs.ndi;
    this.outputs = new LiveOutputs(resources.gpu, outputs, emit);
    this.mapped = window && new MappedWindows(resources.gpu, window, emit);
    if (window) this.idlePoll = setInterval(() => window.poll(), IDLE_POLL_MS);
  }

  async show(request: RequestOf<'show'>): Promise<Drawn> {
    const { resources } = this;
    this.present();
    this.mapped?.arrange(request.mapping);
    await resources.fetchPictures(request.frame);
    const programs = request.frame.nodes.flatMap((node) => (node.kind === 'shader' ? node.program : []));
    // The driver may still be at the frame before. Where both have but one layer, a hang can only be its.
    const [only, other] = new Set([...this.programs, ...programs]);
    this.programs = programs;
    this.drawing = undefined;
    const ms = this.pipeline.run({
      draw: () => this.draw(request),
      present: () => this.present(),
      stalled: (isStalled) => this.blame(isStalled && other === undefined ? only : undefined),
    });
    const isLimiting = performance.now() - resources.limitedAt < LIMITING_SHOWN_MS;
    return { ms, isLimiting, counts: { ...resources.gpu.context.counts, draws: resources.draws } };
  }

  async preview({ size }: RequestOf<'preview'>): Promise<Uint8Array | undefined> {
    if (!this.shown) return undefined;
    const { gpu } = this.resources;
    this.small = fitTarget(gpu, this.small, size);
    this.shown.copyTo(this.small);
    const buffer = new PixelBuffer(gpu);
    try {
      buffer.read(this.small, 'rgba');
      await buffer.whenReady();
      return previewJpeg(viewBytes(buffer.map(), buffer.bytes).slice(), size);
    } finally {
      buffer.destroy();
    }
  }

  toggleFullscreen(): void {
    this.window?.toggleFullscreen();
  }

  async close(): Promise<void> {
    this.resources.close();
    await this.outputs.close();
  }

  private draw({ frame, size, filter, save, watched, mapping }: RequestOf<'show'>): void {
    const picture = this.compositor.draw(frame, mapping ? 'texture' : this.holdingFor(frame), (node, draw) =>
      node.kind === 'shader' && watched.includes(node.program) ? this.drawAlone(node.program, draw) : draw(),
    );
    this.shown = picture;
    const { version, inARow } = this.changes;
    this.changes = { version: picture.version, inARow: picture.version === version ? 0 : inARow + 1 };
    if (mapping) this.mapped?.draw(picture, mapping);
    else if (this.window && picture.holding !== 'inWindow')
      picture.copyTo(this.window.state.size, { filter });
    this.outputs.offer(picture, { size, filter, save });
    this.isPresented = false;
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
    this.mapped?.present();
    this.window?.poll();
    this.idlePoll?.refresh();
  }

  /** The driver has nothing else to do meanwhile, so a hang or a crash is this program's. */
  private drawAlone<Result>(program: number, draw: () => Result): Result {
    const { gl } = this.resources.gpu;
    gl.Finish();
    this.blame(program);
    const result = draw();
    gl.Finish();
    this.blame(undefined);
    return result;
  }

  private blame(program: number | undefined): void {
    if (program !== this.drawing) this.emit({ type: 'drawing', program });
    this.drawing = program;
  }
}
