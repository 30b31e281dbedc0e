import { resolve } from 'node:path';
import { messageOf, type Say } from '../../errors.ts';
import { PathWatcher } from '../../system/watch.ts';
import { readScenes } from '../layers/scene-folder.ts';
import type { Scene } from '../layers/version.ts';
import { SAVE_GAP_MS } from './sources-watch.ts';

/**
 * An editor moves a file away for a moment as it saves, and that must not renumber the scenes. A file
 * that has really gone leaves the list just before its layer would report it missing.
 */
const SETTLE_MS = SAVE_GAP_MS - 100;

/** Follows the files that come and go in the scenes folder. */
export class ScenesWatch {
  scenes: Scene[];
  private folders: string[];
  private readonly folder: string;
  private readonly onChange: (scenes: Scene[]) => void;
  private readonly warn: Say;
  private readonly watcher = new PathWatcher(() => this.look());
  private timer?: NodeJS.Timeout;
  /** A list that differs from the current one, and must be seen twice to count. */
  private proposed?: string;

  /** Throws a UserError if the folder can't be read. */
  constructor(folder: string, onChange: (scenes: Scene[]) => void, warn: Say) {
    this.folder = folder;
    this.onChange = onChange;
    this.warn = warn;
    ({ scenes: this.scenes, folders: this.folders } = readScenes(folder));
  }

  watch(): void {
    this.watcher.watch(this.folders.map((folder) => resolve(folder)));
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    await this.watcher.close();
  }

  private look(): void {
    if (this.timer) return;
    try {
      const { scenes, folders } = readScenes(this.folder);
      this.folders = folders;
      this.watch();
      this.consider(scenes);
    } catch (error) {
      this.warn(`${messageOf(error)} The scenes stay as they were.`);
    }
  }

  private consider(scenes: Scene[]): void {
    const list = JSON.stringify(scenes);
    const confirmed = list === this.proposed;
    this.proposed = undefined;
    if (list === JSON.stringify(this.scenes)) return;
    const keys = new Set(scenes.flatMap(({ slots }) => slots.map(({ key }) => key)));
    const onlyAdds = this.scenes.every(({ slots }) => slots.every(({ key }) => keys.has(key)));
    if (confirmed || onlyAdds) {
      this.scenes = scenes;
      this.onChange(scenes);
      return;
    }
    this.proposed = list;
    this.timer = setTimeout(() => {
      this.timer = undefined;
      this.look();
    }, SETTLE_MS);
  }
}
