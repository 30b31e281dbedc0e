import { existsSync } from 'node:fs';
import { UserError } from '../../errors.ts';
import type { PlayPosition } from '../../protocol/frame.ts';
import { PathWatcher } from '../../system/watch.ts';
import type { Picture, PictureContext, PictureSource, Playhead } from '../types.ts';
import type { Layout } from './layout.ts';
import { causeOf, type FileContext, loadFile } from './load-file.ts';

/** A file that is being saved is unreadable for a moment, which is worth no warning. */
const SAVE_GRACE_MS = 500;
/** A file that was not whole is being copied, and is read again once that pauses. */
const COPY_PAUSE_MS = 300;

export interface FileSpec {
  path: string;
  /** The engine looks at it too, and tells of it when it can't be opened. */
  isChecked?: boolean;
}

/** An image or a video. Live, it follows the file, and keeps the last good version through a bad one. */
export class FileSource implements PictureSource {
  private readonly watcher: PathWatcher | undefined;
  private source: PictureSource | undefined;
  private loading: Promise<void>;
  private isLoading = true;
  private reloadQueued = false;
  private failure: UserError | undefined;
  private pendingWarning: NodeJS.Timeout | undefined;
  private pendingReload: NodeJS.Timeout | undefined;
  /** Of the file as it was last read. One warning serves until it has been read whole again. */
  private isFaulty = false;
  private hasWarned = false;
  private readonly notes = new Set<string>();
  private closed = false;

  constructor(
    private readonly spec: FileSpec,
    private readonly layout: Layout,
    private readonly context: PictureContext,
  ) {
    this.watcher = context.live ? new PathWatcher(() => this.changed()) : undefined;
    this.watcher?.watch([spec.path]);
    this.loading = this.load();
  }

  get bytes(): number {
    return this.isLoading ? Infinity : (this.source?.bytes ?? 0);
  }

  get playhead(): Playhead | undefined {
    return this.source?.playhead;
  }

  follow(position: PlayPosition): void {
    this.source?.follow?.(position);
  }

  take(): Picture | undefined {
    return this.source?.take();
  }

  async seek(position: PlayPosition): Promise<void> {
    await this.loading;
    if (this.failure) throw this.failure;
    await this.source?.seek(position).catch((error) => {
      if (!this.closed) throw this.explain(error);
    });
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.pendingWarning);
    clearTimeout(this.pendingReload);
    this.source?.close();
    void this.watcher?.close();
  }

  private changed(): void {
    clearTimeout(this.pendingReload);
    if (this.isFaulty) this.pendingReload = setTimeout(() => this.reload(), COPY_PAUSE_MS);
    else this.reload();
  }

  /** One load at a time, however fast the saves come, and the last save wins. */
  private reload(): void {
    if (this.reloadQueued) return;
    this.reloadQueued = true;
    this.loading = this.loading.then(() => {
      this.reloadQueued = false;
      return this.load();
    });
  }

  private async load(): Promise<void> {
    const { path } = this.spec;
    clearTimeout(this.pendingWarning);
    this.pendingWarning = undefined;
    this.isFaulty = false;
    const context: FileContext = {
      ...this.context,
      // A file that has gone or can't be opened makes its decoder fail too, and that is no news.
      fault: (cause) => !this.failure && existsSync(path) && this.warn(`${path}: ${causeOf(cause)}.`),
      note: (message) => {
        if (!this.notes.has(message)) this.context.warn(message);
        this.notes.add(message);
      },
    };
    try {
      this.failure = undefined;
      const source = await loadFile(path, this.layout, context);
      if (this.closed) return source.close();
      this.source?.close();
      this.source = source;
      this.hasWarned &&= this.isFaulty;
    } catch (error) {
      this.failure = this.explain(error);
      this.isFaulty = true;
      clearTimeout(this.pendingWarning);
      this.pendingWarning = undefined;
      if (this.context.live && !this.spec.isChecked)
        this.warn(`${this.failure.message} It is read again when it changes.`);
    } finally {
      this.isLoading = false;
    }
  }

  private warn(message: string): void {
    this.isFaulty = true;
    if (this.hasWarned || this.closed) return;
    const say = (): void => {
      this.hasWarned = true;
      this.context.warn(message);
    };
    if (this.context.live && this.source) this.pendingWarning ??= setTimeout(say, SAVE_GRACE_MS);
    else say();
  }

  private explain(error: unknown): UserError {
    return new UserError(`Can't show ${this.spec.path}: ${causeOf(error)}.`);
  }
}
