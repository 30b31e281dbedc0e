import { type Stats, statSync, unwatchFile, watchFile } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type * as Chokidar from 'chokidar';

// Loaded at the first watch, which comes after the first picture.
const chokidar = (): typeof Chokidar => createRequire(import.meta.url)('chokidar');

/** How long a file may be missing or empty before that is taken to be meant. */
export const SAVE_GAP_MS = 400;
/** A file this new may have been saved after its reader saw it. */
const JUST_SAVED_MS = 1000;
const POLL_MS = 1000;

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

const identity = (stats: Stats | undefined): string => `${stats?.ino} ${stats?.birthtimeMs}`;
const stamp = (stats: Stats | undefined): string => `${stats?.ino} ${stats?.ctimeMs} ${stats?.size}`;

/**
 * One path. The system's events are quick, but they end when a folder is replaced, and never come
 * from a network drive or once the system has run out of watches. A slow poll catches what they miss.
 */
class WatchedPath {
  private static readonly all = new Set<WatchedPath>();
  private readonly path: string;
  private readonly onChange: () => void;
  private watcher: Chokidar.FSWatcher;
  private folder = '';
  private reported: string;

  constructor(path: string, onChange: () => void) {
    this.path = path;
    this.onChange = onChange;
    const stats = statOf(path);
    this.reported = stats && stats.ctimeMs > Date.now() - JUST_SAVED_MS ? 'too new to trust' : stamp(stats);
    this.watcher = this.listen();
    WatchedPath.all.add(this);
    watchFile(path, { interval: POLL_MS, persistent: false }, this.poll);
  }

  close(): Promise<void> {
    WatchedPath.all.delete(this);
    unwatchFile(this.path, this.poll);
    return this.watcher.close();
  }

  private readonly poll = (): void => {
    if (!this.hasNews()) return;
    this.listenAfresh();
    this.report();
  };

  private hasNews(): boolean {
    return stamp(statOf(this.path)) !== this.reported;
  }

  private report(): void {
    this.reported = stamp(statOf(this.path));
    this.onChange();
  }

  private listen(): Chokidar.FSWatcher {
    const folderNow = (): string => identity(statOf(dirname(this.path)));
    this.folder = folderNow();
    return chokidar()
      .watch(this.path, { ignoreInitial: true, depth: 0, ignorePermissionErrors: true })
      .on('all', () => {
        if (folderNow() !== this.folder) this.listenAfresh();
        this.report();
      })
      .on('ready', () => this.hasNews() && this.report())
      .on('error', () => {});
  }

  /** chokidar shares one system watch among all who need a folder, and keeps a dead one until all let go. */
  private listenAfresh(): void {
    const folder = dirname(this.path);
    const neighbours = [...WatchedPath.all].filter(({ path }) => path.startsWith(folder));
    for (const { watcher } of neighbours) void watcher.close();
    for (const neighbour of neighbours) neighbour.watcher = neighbour.listen();
  }
}

/**
 * Reports changes to a set of files and folders, which need not exist yet. A report means "look
 * again": the file may be the same as before, or missing in the middle of a save.
 */
export class PathWatcher {
  // One watcher each, because a path that a shared one drops stays ignored inside a watched folder too.
  private readonly paths = new Map<string, WatchedPath>();
  private readonly onChange: (path: string) => void;
  private closed = false;

  constructor(onChange: (path: string) => void) {
    this.onChange = onChange;
  }

  get count(): number {
    return this.paths.size;
  }

  /** Replaces the set. */
  watch(paths: Iterable<string>): void {
    if (this.closed) return;
    const wanted = new Set(paths);
    for (const [path, watched] of this.paths) {
      if (wanted.has(path)) continue;
      this.paths.delete(path);
      void watched.close();
    }
    for (const path of wanted) {
      if (!this.paths.has(path)) this.paths.set(path, new WatchedPath(path, () => this.onChange(path)));
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    const watched = [...this.paths.values()];
    this.paths.clear();
    await Promise.all(watched.map((path) => path.close()));
  }
}
