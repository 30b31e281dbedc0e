import { messageOf } from '../../errors.ts';
import type { Mended, Reading } from '../layers/reading.ts';
import { refusal, type TrialResult } from '../layers/trial.ts';
import type { Slot, Version } from '../layers/version.ts';
import type { Show } from '../show/show.ts';
import type { Audition } from './audition.ts';
import type { LayerReports } from './layer-reports.ts';
import type { Urgency } from './sources-watch.ts';

interface Candidate {
  reading: Reading;
  cancel: AbortController;
}

export interface VersionEvents {
  /** The show has new versions, or has learnt that a layer has none. */
  changed(slot: Slot): void;
  /** A layer's text compiles, but was refused or taken off stage for what it did. */
  refused(slot: Slot): void;
}

/** Decides which version of each layer is on stage: the newest that has passed its audition. */
export class VersionQueue {
  private readonly show: Show;
  private readonly auditions: Record<Urgency, Audition>;
  private readonly reports: LayerReports;
  private readonly events: VersionEvents;
  private readonly newest = new Map<string, Candidate>();
  private readonly batches: Record<Urgency, Candidate[][]> = { now: [], later: [] };
  private readonly working = new Set<Urgency>();
  private showing = new Set<string>();
  /** Resolves once the saves that are being tried have had their turn. */
  private saves = Promise.resolve();

  constructor(
    show: Show,
    auditions: Record<Urgency, Audition>,
    reports: LayerReports,
    events: VersionEvents,
  ) {
    this.show = show;
    this.auditions = auditions;
    this.reports = reports;
    this.events = events;
  }

  get isTryingSave(): boolean {
    return this.working.has('now');
  }

  /** Readings that are offered together go on stage in one frame. Those for `later` have an audition of their own. */
  offer(readings: Reading[], when: Urgency): void {
    const batch = readings.map((reading) => {
      const candidate = { reading, cancel: new AbortController() };
      this.newest.get(reading.slot.key)?.cancel.abort();
      this.newest.set(reading.slot.key, candidate);
      return candidate;
    });
    const urgency = this.isShowing(batch) ? 'now' : when;
    if (when === 'now') this.batches.now.unshift(batch);
    else this.batches[urgency].push(batch);
    this.work(urgency);
  }

  /** Names the layers that are on stage, or that the performer is waiting for. They go before all others. */
  prefer(slots: Slot[]): void {
    this.showing = new Set(slots.map(({ key }) => key));
    const { batches } = this;
    batches.now.push(...batches.later.filter((batch) => this.isShowing(batch)));
    batches.later = batches.later.filter((batch) => !this.isShowing(batch));
    this.work('now');
  }

  /** Acts on what a trial found. */
  accept(slot: Slot, result: TrialResult): void {
    if ('version' in result) {
      const { hold, versions } = this.show;
      const isHeld = hold.isOn && versions.has(slot.key);
      this.reports.accepted(slot, result.version, isHeld ? 'held' : this.show.versionOf(slot) && 'reloaded');
      hold.offer(slot, result.version);
      this.events.changed(slot);
      return;
    }
    this.reports.failed(slot, result.errors);
    if (!this.show.versionOf(slot)) this.show.setVersion(slot, undefined);
    this.events.changed(slot);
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
    this.events.changed(slot);
    this.events.refused(slot);
  }

  /** Forgets the layers that have left the show. */
  keepOnly(slots: Slot[]): void {
    const keys = new Set(slots.map(({ key }) => key));
    for (const [key, { cancel }] of this.newest) if (!keys.has(key)) cancel.abort();
    this.reports.keepOnly(keys);
  }

  private retry(slot: Slot, { source, record }: Version): Promise<TrialResult | undefined> {
    const mend = async (): Promise<Mended> => ({ ...refusal(slot, 'it no longer compiles.'), record });
    return this.try({ slot, record, prepared: { ok: true, source }, mend }, 'now');
  }

  private async try(
    reading: Reading,
    urgency: Urgency,
    cancel?: AbortSignal,
  ): Promise<TrialResult | undefined> {
    if (!reading.prepared.ok) return { errors: reading.prepared.errors };
    return this.auditions[urgency].tryLayer(reading, cancel).catch((error) => untried(reading.slot, error));
  }

  private work(urgency: Urgency): void {
    if (this.working.has(urgency)) return;
    this.working.add(urgency);
    const done = this.tryBatches(urgency);
    if (urgency === 'now') this.saves = done;
  }

  private async tryBatches(urgency: Urgency): Promise<void> {
    for (let batch = this.nextBatch(urgency); batch; batch = this.nextBatch(urgency)) {
      const results = new Map<Candidate, TrialResult | undefined>();
      for (const candidate of batch) {
        results.set(candidate, await this.try(candidate.reading, urgency, candidate.cancel.signal));
      }
      // What is playing changes first, and has the cores until then.
      if (urgency === 'later') await this.saves;
      for (const [{ reading, cancel }, result] of results) {
        if (cancel.signal.aborted) continue;
        this.newest.delete(reading.slot.key);
        try {
          if (result) this.accept(reading.slot, result);
        } catch (error) {
          // No fault of ours may be the end of reloading.
          this.reports.failed(reading.slot, untried(reading.slot, error).errors);
        }
      }
    }
    this.working.delete(urgency);
  }

  private isShowing(batch: Candidate[]): boolean {
    return batch.some(({ reading }) => this.showing.has(reading.slot.key));
  }

  private nextBatch(urgency: Urgency): Candidate[] | undefined {
    const batches = this.batches[urgency];
    return batches.splice(
      Math.max(
        0,
        batches.findIndex((batch) => this.isShowing(batch)),
      ),
      1,
    )[0];
  }
}

function untried(slot: Slot, error: unknown): ReturnType<typeof refusal> {
  return refusal(slot, `could not be tried: ${messageOf(error)} Save it again.`);
}
