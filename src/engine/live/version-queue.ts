import { messageOf } from '../../errors.ts';
import type { Reading } from '../layers/reading.ts';
import { refusal, type TrialResult } from '../layers/trial.ts';
import type { Slot, Version } from '../layers/version.ts';
import type { Show } from '../show/show.ts';
import type { Audition } from './audition.ts';
import type { LayerReports } from './layer-reports.ts';

interface Candidate {
  reading: Reading;
  cancel: AbortController;
}

export interface VersionEvents {
  /** The show has new versions, or has learnt that a layer has none. */
  changed(): void;
  /** A layer's text compiles, but was refused or taken off stage for what it did. */
  refused(slot: Slot): void;
}

/** Decides which version of each layer is on stage: the newest that has passed its audition. */
export class VersionQueue {
  private readonly show: Show;
  private readonly audition: Audition;
  private readonly reports: LayerReports;
  private readonly events: VersionEvents;
  private readonly newest = new Map<string, Candidate>();
  private readonly batches: Candidate[][] = [];
  private working = false;

  constructor(show: Show, audition: Audition, reports: LayerReports, events: VersionEvents) {
    this.show = show;
    this.audition = audition;
    this.reports = reports;
    this.events = events;
  }

  /** Readings that are offered together go on stage in one frame. `later` lets saves go first. */
  offer(readings: Reading[], when: 'now' | 'later'): void {
    const batch = readings.map((reading) => {
      const candidate = { reading, cancel: new AbortController() };
      this.newest.get(reading.slot.key)?.cancel.abort();
      this.newest.set(reading.slot.key, candidate);
      return candidate;
    });
    if (when === 'now') this.batches.unshift(batch);
    else this.batches.push(batch);
    void this.work();
  }

  /** Acts on what a trial found. */
  accept(slot: Slot, result: TrialResult): void {
    if ('version' in result) {
      const { hold, versions } = this.show;
      const isHeld = hold.isOn && versions.has(slot.key);
      this.reports.accepted(slot, result.version, isHeld ? 'held' : this.show.versionOf(slot) && 'reloaded');
      hold.offer(slot, result.version);
      this.events.changed();
      return;
    }
    this.reports.failed(slot, result.errors);
    if (!this.show.versionOf(slot)) this.show.setVersion(slot, undefined);
    this.events.changed();
    if (result.errors.every(({ line }) => line === 0)) this.events.refused(slot);
  }

  /** Tries the versions that are playing with today's values, and takes those off that fail. */
  async review(): Promise<void> {
    for (const slot of this.show.playing()) {
      const version = this.show.versionOf(slot);
      const result = version && (await this.retry(slot, version));
      if (result && 'errors' in result) await this.retire(version.id, result.errors[0]?.message ?? '');
    }
  }

  /** Takes a version off stage for good, for the newest earlier one that runs with today's values. */
  async retire(id: number, reason: string): Promise<void> {
    const slot = this.show.slots().find((other) => this.show.versionOf(other)?.id === id);
    if (!slot) return;
    const isStillOn = (): boolean => this.show.versionOf(slot)?.id === id;
    const earlier = this.show.versions.earlier(slot.key);
    let fallback = earlier.at(-1);
    while (fallback && isStillOn() && 'errors' in ((await this.retry(slot, fallback)) ?? {})) {
      this.show.versions.forget(slot, fallback.id);
      earlier.pop();
      fallback = earlier.at(-1);
    }
    if (!isStillOn()) return;
    this.show.versions.forget(slot, id);
    const instead = fallback
      ? 'The last version that ran well is back.'
      : 'The layer passes its input through.';
    this.reports.failed(slot, refusal(slot, `${reason} ${instead}`).errors);
    this.show.setVersion(slot, fallback);
    this.events.changed();
    this.events.refused(slot);
  }

  /** Forgets the layers that have left the show. */
  keepOnly(slots: Slot[]): void {
    const keys = new Set(slots.map(({ key }) => key));
    for (const [key, { cancel }] of this.newest) if (!keys.has(key)) cancel.abort();
    this.reports.keepOnly(keys);
  }

  private retry(slot: Slot, { source, record }: Version): Promise<TrialResult | undefined> {
    return this.try({ slot, record, prepared: { ok: true, source } });
  }

  private async try(reading: Reading, cancel?: AbortSignal): Promise<TrialResult | undefined> {
    if (!reading.prepared.ok) return { errors: reading.prepared.errors };
    return this.audition
      .tryLayer(reading, cancel)
      .catch((error) => refusal(reading.slot, `could not be tried: ${messageOf(error)} Save it again.`));
  }

  private async work(): Promise<void> {
    if (this.working) return;
    this.working = true;
    for (let batch = this.nextBatch(); batch; batch = this.nextBatch()) {
      const results = new Map<Candidate, TrialResult | undefined>();
      for (const candidate of batch) {
        results.set(candidate, await this.try(candidate.reading, candidate.cancel.signal));
      }
      for (const [{ reading, cancel }, result] of results) {
        if (cancel.signal.aborted) continue;
        this.newest.delete(reading.slot.key);
        if (result) this.accept(reading.slot, result);
      }
    }
    this.working = false;
  }

  /** A scene that the performer is waiting for goes before the others. */
  private nextBatch(): Candidate[] | undefined {
    const awaited = this.show.deck.upcoming?.slots ?? [];
    const index = this.batches.findIndex((batch) =>
      batch.some(({ reading }) => awaited.some(({ key }) => key === reading.slot.key)),
    );
    return this.batches.splice(Math.max(0, index), 1)[0];
  }
}
