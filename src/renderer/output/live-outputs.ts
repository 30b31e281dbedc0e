import type { Size } from '../../protocol/frame.ts';
import type { LiveOutputSettings, OutputEvent } from '../../protocol/output.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { fitTarget, sameSize, type Target } from '../gpu/texture.ts';
import { LiveNdi } from './live-ndi.ts';
import { LiveSaving } from './live-saving.ts';
import { LiveStream } from './live-stream.ts';
import { Writer } from './writer.ts';

/** How a picture is shown, and whether saving is on. */
interface Showing {
  size: Size;
  filter: 'nearest' | 'linear';
  save: boolean;
}

/** Saves and streams what the stage shows. It never waits: a frame that finds a queue full is dropped. */
export class LiveOutputs {
  private savingWriter?: Writer;
  private saving?: LiveSaving;
  private savingStopped: Promise<unknown> = Promise.resolve();
  private stream?: LiveStream;
  private ndi?: LiveNdi;
  private scaled?: Target;

  constructor(
    private readonly gpu: Gpu,
    private readonly settings: LiveOutputSettings,
    private readonly emit: (event: OutputEvent) => void,
  ) {}

  offer(picture: Target, showing: Showing): void {
    const { gpu, settings, emit } = this;
    let shown: Target | undefined;
    const asShown = (): Target => (shown ??= this.scale(picture, showing));
    if (this.saving?.failed) {
      // The engine hears of this before it sends another frame.
      emit({ type: 'savingFailed' });
      this.stopSaving();
    } else if (showing.save) {
      this.savingWriter ??= new Writer();
      this.saving ??= new LiveSaving(gpu, this.savingWriter, settings.save, emit);
      this.saving.offer(showing.size, asShown);
    } else if (this.saving) {
      this.stopSaving();
    }
    if (settings.stream) {
      this.stream ??= new LiveStream(gpu, settings.stream, showing.size, emit);
      this.stream.offer(asShown);
    }
    if (settings.ndi) {
      this.ndi ??= new LiveNdi(gpu, settings.ndi, emit);
      this.ndi.offer(showing.size, asShown);
    }
  }

  /** Resolves once all that was queued is written. */
  async close(): Promise<void> {
    this.stopSaving();
    await Promise.all([this.savingStopped, this.stream?.close(), this.ndi?.close()]);
  }

  private stopSaving(): void {
    this.savingStopped = Promise.all([this.savingStopped, this.saving?.stop()]).then(() => {});
    this.saving = undefined;
  }

  private scale(picture: Target, { size, filter }: Showing): Target {
    if (sameSize(picture, size)) return picture;
    this.scaled = fitTarget(this.gpu, this.scaled, size);
    picture.copyTo(this.scaled, { filter });
    return this.scaled;
  }
}
