import { statSync } from 'node:fs';
import { type FSWatcher, watch } from 'chokidar';

/** A file this new may have been saved after its reader saw it. */
const JUST_SAVED_MS = 1000;

function changedAt(path: string): number | undefined {
  try {
    return statSync(path).ctimeMs;
  } catch {
    return undefined;
  }
}

/**
 * Reports changes to a set of files and folders, which need not exist yet. A report means "look
 * again": the file may be the same as before, or missing in the middle of a save.
 */
export class PathWatcher {
  // One each, because a path that a shared watcher drops stays ignored inside a watched folder too.
  private readonly watchers = new Map<string, FSWatcher>();
  private readonly onChange: (path: string) => void;
  private closed = false;

  constructor(onChange: (path: string) => void) {
    this.onChange = onChange;
  }

  get count(): number {
    return this.watchers.size;
  }

  /** Replaces the set. */
  watch(paths: Iterable<string>): void {
    if (this.closed) return;
    const wanted = new Set(paths);
    for (const [path, watcher] of this.watchers) {
      if (wanted.has(path)) continue;
      this.watchers.delete(path);
      void watcher.close();
    }
    for (const path of wanted) {
      if (!this.watchers.has(path)) this.watchers.set(path, this.start(path, 'auto'));
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    const watchers = [...this.watchers.values()];
    this.watchers.clear();
    await Promise.all(watchers.map((watcher) => watcher.close()));
  }

  private start(path: string, backend: 'auto' | 'polling'): FSWatcher {
    const since = Date.now() - JUST_SAVED_MS;
    const existed = changedAt(path) !== undefined;
    const watcher = watch(path, { ignoreInitial: true, depth: 0, ignorePermissionErrors: true, backend });
    watcher.on('all', () => this.onChange(path));
    watcher.on('ready', () => {
      const changed = changedAt(path);
      if (changed === undefined ? existed : !existed || changed >= since) this.onChange(path);
    });
    watcher.on('error', () => {
      // Typically the system has run out of watches. Polling is slower, but no save is lost.
      if (backend === 'polling' || this.watchers.get(path) !== watcher) return;
      void watcher.close();
      this.watchers.set(path, this.start(path, 'polling'));
    });
    return watcher;
  }
}
