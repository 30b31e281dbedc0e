import { resolve } from 'node:path';
import type { SourceReader } from '../../shader/types.ts';
import { PathWatcher } from '../../system/watch.ts';
import {
  atOneMoment,
  changedFiles,
  looksHalfSaved,
  pathsOf,
  type Reading,
  sameFiles,
} from '../layers/reading.ts';
import type { Slot } from '../layers/version.ts';

/** How long a file may be missing or empty before that is taken to be meant. */
export const SAVE_GAP_MS = 400;

type Read = (slot: Slot, reader?: SourceReader) => Reading;

/** Watches all the files of all the layers, and reports the layers whose text has changed. */
export class SourcesWatch {
  private readonly read: Read;
  private readonly onChange: (readings: Reading[]) => void;
  private readonly watcher = new PathWatcher((path) => this.touched(path));
  private readonly latest = new Map<string, Reading>();
  private readonly waits = new Map<string, NodeJS.Timeout>();
  /** Layers whose next save counts even if it changes nothing, and from when. */
  private readonly retries = new Map<string, number>();

  /** Layers that change through one file are reported together. */
  constructor(read: Read, onChange: (readings: Reading[]) => void) {
    this.read = read;
    this.onChange = onChange;
  }

  get count(): number {
    return this.watcher.count;
  }

  /** Replaces the set of layers, and returns a reading of each that is new. */
  follow(slots: Slot[]): Reading[] {
    const keys = new Set(slots.map(({ key }) => key));
    for (const key of this.latest.keys()) if (!keys.has(key)) this.latest.delete(key);
    const isRead = ({ key, path, hasInput }: Slot): boolean => {
      const old = this.latest.get(key)?.slot;
      return old?.hasInput === hasInput && resolve(old.path) === resolve(path);
    };
    const fresh = slots.filter((slot) => !isRead(slot)).map((slot) => this.read(slot));
    for (const reading of fresh) this.latest.set(reading.slot.key, reading);
    return fresh;
  }

  /** Starts watching what has been read. It is apart from `follow` so that the first picture comes first. */
  watch(): void {
    this.watcher.watch([...this.latest.values()].flatMap(({ record }) => pathsOf(record)));
  }

  /** A version that was refused for its values may run with others, so saving it again tries it again. */
  allowRetry({ key }: Slot): void {
    // The watcher's echo of the save that was just refused is no new save.
    this.retries.set(key, performance.now() + SAVE_GAP_MS);
  }

  async close(): Promise<void> {
    for (const timer of this.waits.values()) clearTimeout(timer);
    await this.watcher.close();
  }

  /** Reads the layers that use a path. If that finds another file changed, its layers are read too. */
  private reread(first: string): { before: Reading; now: Reading }[] {
    const reader = atOneMoment();
    const readings = new Map<Reading, Reading>();
    const paths = new Set([first]);
    for (const path of paths) {
      for (const before of this.latest.values()) {
        if (readings.has(before) || !pathsOf(before.record).includes(path)) continue;
        const now = this.read(before.slot, reader);
        readings.set(before, now);
        for (const changed of changedFiles(before.record, now.record)) paths.add(changed);
      }
    }
    return [...readings].map(([before, now]) => ({ before, now }));
  }

  private touched(path: string, patient = true): void {
    clearTimeout(this.waits.get(path));
    this.waits.delete(path);
    const pairs = this.reread(path);
    if (patient && pairs.some(({ before, now }) => looksHalfSaved(before.record, now.record))) {
      this.waits.set(
        path,
        setTimeout(() => this.touched(path, false), SAVE_GAP_MS),
      );
      return;
    }
    const isRetry = ({ key }: Slot): boolean =>
      performance.now() > (this.retries.get(key) ?? Number.POSITIVE_INFINITY);
    const changed = pairs.filter(
      ({ before, now }) => !sameFiles(before.record, now.record) || isRetry(now.slot),
    );
    if (changed.length === 0) return;
    for (const { now } of changed) {
      this.latest.set(now.slot.key, now);
      this.retries.delete(now.slot.key);
    }
    this.onChange(changed.map(({ now }) => now));
    this.watch();
  }
}
