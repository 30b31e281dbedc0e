import { codeOf, messageOf, UserError } from '../../errors.ts';
import { PathWatcher } from '../../system/watch.ts';
import type { Picture, PictureContext, PictureSource } from '../types.ts';
import { type Layout, scalingNote } from './layout.ts';
import { loadFile } from './load-file.ts';

/** A file that is being saved is unreadable for a moment, which is worth no warning. */
const SAVE_GRACE_MS = 500;

const FILE_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'you have no permission to read it',
};

/** An image or a video. Live, it follows the file, and keeps the last good version through a bad one. */
export class FileSource implements PictureSource {
  private readonly watcher: PathWatcher | undefined;
  private source: PictureSource | undefined;
  private loading: Promise<void>;
  private reloadQueued = false;
  private failure: UserError | undefined;
  private pendingWarning: NodeJS.Timeout | undefined;
  private lastSaid: string | undefined;
  private closed = false;

  constructor(
    private readonly path: string,
    private readonly layout: Layout,
    private readonly context: PictureContext,
  ) {
    this.watcher = context.live ? new PathWatcher(() => this.reload()) : undefined;
    this.watcher?.watch([path]);
    this.loading = this.load();
  }

  take(): Picture | undefined {
    return this.source?.take();
  }

  async seek(seconds: number): Promise<void> {
    await this.loading;
    if (this.failure) throw this.failure;
    await this.source?.seek(seconds).catch((error) => {
      if (!this.closed) throw this.explain(error);
    });
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.pendingWarning);
    this.source?.close();
    void this.watcher?.close();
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
    clearTimeout(this.pendingWarning);
    try {
      const { source, original } = await loadFile(this.path, this.layout, this.context);
      if (this.closed) return source.close();
      this.source?.close();
      this.source = source;
      this.failure = undefined;
      this.sayOnce(scalingNote(this.path, original, this.layout.maxSide));
    } catch (error) {
      this.failure = this.explain(error);
      if (this.closed || !this.context.live) return;
      const warning = `${this.failure.message} It is read again when it changes.`;
      this.pendingWarning = setTimeout(() => this.sayOnce(warning), this.source ? SAVE_GRACE_MS : 0);
    }
  }

  private sayOnce(message: string | undefined): void {
    if (message && message !== this.lastSaid) this.context.warn(message);
    this.lastSaid = message;
  }

  private explain(error: unknown): UserError {
    const [cause = ''] = (FILE_FAULTS[codeOf(error) ?? ''] ?? messageOf(error)).split('\n');
    return new UserError(`Can't show ${this.path}: ${cause.replace(/[.: ]+$/, '')}.`);
  }
}
