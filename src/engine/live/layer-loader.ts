import type { Driver, RendererSettings } from '../../protocol/messages.ts';
import type { Diagnostic } from '../../shader/types.ts';
import { lineupOf, type ResolvedDocument, type ShowSource, slotsOf, valuesOf } from '../document/document.ts';
import { type Reading, readLayer } from '../layers/reading.ts';
import type { TrialResult, TrialSettings } from '../layers/trial.ts';
import type { Slot } from '../layers/version.ts';
import type { ShowOptions } from '../settings.ts';
import type { Show } from '../show/show.ts';
import { Audition } from './audition.ts';
import { DocumentWatch } from './document-watch.ts';
import { LayerReports, type Logger } from './layer-reports.ts';
import { SourcesLink } from './sources-link.ts';
import { VersionQueue } from './version-queue.ts';

export interface LoaderOptions {
  options: ShowOptions;
  show: Show;
  log: Logger;
  auditionSurface: RendererSettings['surface'];
  judge: TrialSettings['judge'];
  clock(): number;
  onChange(): void;
}

/** The way from files to the show: scenes and layers are read, watched, auditioned and put on stage. */
export class LayerLoader {
  readonly reports: LayerReports;
  /** For idle scenes and thumbnails. Saves have another, and never wait for those. */
  readonly audition: Audition;
  private readonly savesAudition: Audition;
  private readonly options: ShowOptions;
  readonly queue: VersionQueue;
  readonly documents: DocumentWatch;
  readonly how: Omit<TrialSettings, 'deadlineMs'>;
  private readonly show: Show;
  private readonly log: Logger;
  private readonly sources: SourcesLink;
  /** A document that waits until its new layers on stage can be drawn. An edit waits for them to be fixed too. */
  private pending?: { document: ResolvedDocument; onStage: Slot[]; isEdit: boolean; isBroken?: boolean };
  private readonly waiters: (() => void)[] = [];
  private readonly clock: () => number;
  private glslVersion = 450;
  private untried: Reading[] = [];

  constructor({ options, show, log, auditionSurface, judge, clock, onChange }: LoaderOptions) {
    this.show = show;
    this.options = options;
    this.log = log;
    this.clock = clock;
    this.how = { inputs: (slot, version) => show.frames.trialInputs(slot, version), judge };
    this.reports = new LayerReports(log, options.debug, () => show.params.get('backbuffer'));
    this.audition = new Audition({ surface: auditionSurface, picture: options.picture }, this.how);
    this.savesAudition = new Audition({ surface: auditionSurface, picture: options.picture }, this.how);
    this.sources = new SourcesLink({
      read: (readings, urgency) => this.queue.offer(readings, urgency),
      documentTouched: () => this.documents.touched(),
      warn: log.warn,
    });
    const refused = (slot: Slot): void => this.sources.allowRetry(slot);
    const changed = ({ key }: Slot): void => {
      const wasPending = this.pending !== undefined;
      this.applyPending();
      if (wasPending || this.showing().some((slot) => slot.key === key)) onChange();
    };
    this.queue = new VersionQueue(show, { now: this.savesAudition, later: this.audition }, this.reports, {
      changed,
      refused,
    });
    this.documents = new DocumentWatch(
      options.source,
      (document, isEdit) => this.propose(document, isEdit),
      log,
      (watched) => this.sources.watchDocument(watched),
    );
    show.setDocument(this.documents.document, 0);
    const [folder] = this.documents.folders;
    if (folder !== undefined && show.deck.scenes.length === 0)
      log.warn(`${folder} holds no shaders yet. Those saved there will play.`);
  }

  get watched(): number {
    return this.sources.watched;
  }

  /**
   * Tries what the first picture needs with `tryLayer`, which is quicker than waiting for an audition.
   * A layer that gets no result is left to the audition, and so are the other scenes.
   */
  async open(
    driver: Promise<Driver>,
    tryLayer: (reading: Reading) => Promise<TrialResult | undefined>,
  ): Promise<void> {
    const { show } = this;
    const slots = [...((show.deck.upcoming ?? show.deck.scenes[0])?.slots ?? []), ...show.playing()];
    const first = [...new Map(slots.map((slot) => [slot.key, slot])).values()];
    const read = (): Reading[] =>
      first.map((slot) => readLayer(slot, this.options.sources, this.glslVersion));
    // Read on a guess while the driver loads. A second time is much quicker than the first.
    let readings = read();
    const { glslVersion } = await driver;
    if (glslVersion !== this.glslVersion) {
      this.glslVersion = glslVersion;
      readings = read();
    }
    this.sources.follow(first, readings);
    for (const reading of readings) {
      const result = await tryLayer(reading);
      if (result) this.queue.accept(reading.slot, result);
      else this.untried.push(reading);
    }
  }

  /** Begins all that can wait until the first picture is up. */
  watch(): void {
    this.savesAudition.warm();
    for (const reading of this.untried.splice(0)) this.queue.offer([reading], 'now');
    this.documents.watch();
    this.followSlots();
    this.sources.start({ sources: this.options.sources, glslVersion: this.glslVersion });
  }

  /** Has the layers that are on stage now, or are waited for, read and tried before the others. */
  followStage(): void {
    const slots = this.showing();
    if (this.sources.show(slots)) this.queue.prefer(slots);
  }

  errors(): Diagnostic[] {
    return [...this.documents.errors, ...this.reports.errors()];
  }

  /** Takes a show file that we have written ourselves. */
  adopt(source: ShowSource): void {
    this.documents.adopt(source);
    this.show.setDocument(this.documents.document, this.clock());
  }

  /** Resolves once no document is waiting for its layers: to false if one of them is broken. */
  async settled(): Promise<boolean> {
    while (this.pending && !this.pending.isBroken)
      await new Promise<void>((resolve) => this.waiters.push(resolve));
    return !this.pending;
  }

  async close(): Promise<void> {
    this.audition.close();
    this.savesAudition.close();
    this.documents.close();
    await this.sources.close();
  }

  private showing(): Slot[] {
    const { show, pending } = this;
    const { current, upcoming, scenes } = show.deck;
    const opening = current ? undefined : scenes.find((scene) => show.readiness(scene) !== 'broken');
    const awaited = [upcoming, opening, show.hold.previewed].flatMap((scene) => scene?.slots ?? []);
    return [...show.playing(), ...awaited, ...(pending?.onStage ?? [])];
  }

  private propose(document: ResolvedDocument, isEdit: boolean): void {
    const { scenes, layers } = lineupOf(document);
    const onStage = [
      ...(scenes.find(({ name }) => name === this.show.deck.current?.name)?.slots ?? []),
      ...layers,
    ];
    this.pending = { document, onStage, isEdit: isEdit || (this.pending?.isEdit ?? false) };
    this.followSlots();
    this.applyPending();
  }

  private applyPending(): void {
    const { pending, show, log } = this;
    if (!pending) return;
    const { scenes, layers } = lineupOf(pending.document);
    const [known, values] = [new Set(show.slots().map(({ key }) => key)), valuesOf(pending.document)];
    const onStage = [
      ...(scenes.find(({ name }) => name === show.deck.current?.name)?.slots ?? []),
      ...layers,
    ];
    const slots = onStage.filter(({ key }) => !known.has(key) && values.get(`${key}/enabled`) !== false);
    const readiness = show.readiness({ slots });
    if (readiness === 'loading') return;
    const path = this.documents.source.file?.path;
    for (const waiter of this.waiters.splice(0)) waiter();
    if (readiness === 'broken' && pending.isEdit) {
      const broken = slots.filter((slot) => !show.versionOf(slot)).map((slot) => slot.path);
      if (!pending.isBroken) log.warn(`${path}: the show stays as it was until ${broken.join(', ')} runs.`);
      pending.isBroken = true;
      return;
    }
    const listScenes = (): string =>
      show.deck.scenes.map(({ name }, index) => `${index + 1} ${name}`).join(', ') || 'none';
    const before = listScenes();
    this.pending = undefined;
    show.setDocument(pending.document, this.clock());
    this.followSlots();
    if (pending.isEdit) log.info(`${path}: reloaded`);
    if (!pending.isEdit || listScenes() !== before) log.info(`Scenes: ${listScenes()}`);
  }

  private followSlots(): void {
    const { show, pending } = this;
    const coming = pending ? slotsOf(lineupOf(pending.document)) : [];
    const listed = new Map(
      [...show.listedLayers(), ...show.transitions, ...coming].map((slot) => [slot.key, slot]),
    );
    this.queue.keepOnly([...show.slots(), ...coming]);
    this.followStage();
    this.sources.follow([...listed.values()]);
  }
}
