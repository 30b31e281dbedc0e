import {
  type Binding,
  type BindingEdits,
  controlKey,
  editsBetween,
  identityOf,
  isModulator,
  MAX_BINDINGS,
  sourceOf,
  withEdits,
} from '../../../control/bindings/binding.ts';
import type { ControlEvent } from '../../../control/events.ts';
import type { Feedback } from '../../../control/input.ts';
import { MAX_NAMES } from '../../../control/limits.ts';
import type { Version } from '../../layers/version.ts';
import type { Show } from '../show.ts';
import { ControllerRoute, type Gesture, gestureOf } from './controller.ts';
import { ModulatorRoute } from './modulator.ts';
import type { Route } from './route.ts';
import { targetOf } from './target.ts';

/** A show that has lost a much used layer gets no more lines than this at once. */
const MAX_TOLD = 10;
/** A knob is learnt as it begins to move, after at least this long at rest. */
const REST_SECONDS = 0.5;

/** For a knob that is learnt, where the parameter's own range is far wider than is of use. */
const USUAL_RANGES = new Map<string, Binding['range']>([
  ['fade', [0, 8]],
  ['bpm', [60, 187]],
  ['scale', [0.25, 1]],
]);

const sceneOf = (address: string): string | undefined => /^scenes\/[^/]+/.exec(address)?.[0];

/** The document's bindings and those that were made since, at work. */
export class Bindings {
  routes: Route[] = [];
  /** The address that the next knob, pad or OSC address to move is bound to. */
  learning?: string;
  private modulators: ModulatorRoute[] = [];
  private controllers: ControllerRoute[] = [];
  private byControl = new Map<string, ControllerRoute[]>();
  private readonly lastHeard = new Map<string, number>();
  /** By layer, the version that its targets were made for. */
  private readonly versions = new Map<string, Version | undefined>();
  private isStale = false;

  constructor(
    private readonly show: Show,
    private readonly seed: number,
  ) {}

  get all(): Binding[] {
    return this.routes.map(({ binding }) => binding);
  }

  /** The addresses that a sound or an LFO moves, so that they change with no event. */
  get moved(): string[] {
    return this.modulators.flatMap(({ place }) => place?.address ?? []);
  }

  /** By address, what the sounds and LFOs give in this frame, in the layers that are playing. */
  shownValues(): Record<string, number[]> {
    const isPlaying = this.playingTest();
    const routes = this.modulators.filter(isPlaying);
    return Object.fromEntries(
      routes.flatMap(({ target, values }) => (target && values ? [[target.key, values]] : [])),
    );
  }

  /** Takes an edit of the document. What was made or deleted and not yet written stays so. */
  follow(before: Binding[], now: Binding[], clock: number): void {
    this.replace(withEdits(now, editsBetween(before, this.all)), clock);
  }

  /** A take is not told: use `change` for that. */
  edit(edits: BindingEdits, clock: number): void {
    this.replace(withEdits(this.all, edits), clock);
  }

  change(bindings: BindingEdits, clock: number): void {
    if (this.routes.length + bindings.added.length - bindings.removed.length > MAX_BINDINGS)
      this.show.complain(`There are ${MAX_BINDINGS} bindings, which is the limit. Delete some.`);
    else this.show.applyChanges({ values: {}, presets: {}, bindings }, clock);
  }

  /** Whether the event has been used up in making a binding. */
  learn(event: ControlEvent, clock: number): boolean {
    const to = this.learning;
    const gesture = gestureOf(event);
    if (!gesture || this.goesOn(gesture, clock) || to === undefined) return false;
    const { source, values, device, channel } = gesture;
    if (source.kind === 'note' && values[0] === 0) return false;
    const from = source.kind === 'osc' ? `osc${source.address}` : `midi/${source.kind}/${source.number}`;
    if (!sourceOf(from)) return false;
    const target = targetOf(this.show, { from, to });
    const isButton = source.kind === 'note' || (source.kind === 'cc' && values[0] === 127);
    const toggle = isButton && typeof target === 'object' && target.kind === 'switch';
    // One knob may serve a control in each scene.
    const isRival = ({ binding }: Route): boolean =>
      [sceneOf(binding.to), sceneOf(to)].includes(undefined) || sceneOf(binding.to) === sceneOf(to);
    const replaced = new Set([
      ...this.hearers(gesture).filter(isRival),
      ...this.controllers.filter(
        (route) => route.binding.to === to && (route.source.kind === 'osc') === (source.kind === 'osc'),
      ),
    ]);
    const keys = Object.entries({ range: USUAL_RANGES.get(to), device, channel, toggle }).filter(
      ([, value]) => value,
    );
    const made: Binding = { from, to, ...Object.fromEntries(keys) };
    this.learning = undefined;
    this.change({ added: [made], removed: [...replaced].map(({ binding }) => binding) }, clock);
    return true;
  }

  apply(event: ControlEvent, clock: number): void {
    const gesture = this.controllers.length > 0 && gestureOf(event);
    if (!gesture) return;
    const hearers = this.hearers(gesture);
    if (hearers.length > 0) this.resolve();
    for (const route of hearers) route.take(gesture, clock);
  }

  /** Call once before each frame, after the sound and the beat have been read. */
  advance(clock: number): void {
    const { params, inputs } = this.show;
    params.modulated.clear();
    this.resolve();
    for (const route of this.controllers) route.advance(clock);
    for (const route of this.modulators) route.advance(clock, inputs);
  }

  /** What the controllers should show. Where one serves several scenes, that of the scene playing comes last. */
  feedback(): Feedback[] {
    const isPlaying = this.playingTest();
    const rank = (route: Route): number => Number(isPlaying(route));
    return this.controllers.toSorted((a, b) => rank(a) - rank(b)).flatMap((route) => route.feedback() ?? []);
  }

  /** A sensor that never rests, or the knob before that is still turning, is not the one that is meant. */
  private goesOn({ source }: Gesture, clock: number): boolean {
    if (source.kind === 'note') return false;
    const key = controlKey(source);
    const last = this.lastHeard.get(key);
    if (last === undefined && this.lastHeard.size >= MAX_NAMES) this.lastHeard.clear();
    this.lastHeard.set(key, clock);
    return last !== undefined && clock - last < REST_SECONDS;
  }

  private playingTest(): (route: Route) => boolean {
    const playing = new Set(this.show.playing().map(({ key }) => key));
    return ({ layer }) => layer === undefined || playing.has(layer);
  }

  private hearers(gesture: Gesture): ControllerRoute[] {
    return this.byControl.get(controlKey(gesture.source))?.filter((route) => route.hears(gesture)) ?? [];
  }

  /** Those that stay keep their state, so an edit moves nothing else. */
  private replace(bindings: Binding[], clock: number): void {
    const old = new Map(this.routes.map((route) => [identityOf(route.binding), route]));
    const distinct = new Map(bindings.map((binding) => [identityOf(binding), binding]));
    this.routes = [...distinct].flatMap(([identity, binding]): Route | Route[] => {
      const source = sourceOf(binding.from);
      if (!source) return [];
      return (
        old.get(identity) ??
        (isModulator(source)
          ? new ModulatorRoute(binding, source, this.seed)
          : new ControllerRoute(binding, source, clock))
      );
    });
    this.modulators = this.routes.filter((route) => route instanceof ModulatorRoute);
    this.controllers = this.routes.filter((route) => route instanceof ControllerRoute);
    this.byControl = new Map();
    for (const route of this.controllers) {
      const { source, binding } = route;
      const pair = binding.fine && source.kind === 'cc' ? [{ ...source, number: source.number + 32 }] : [];
      for (const key of [source, ...pair].map(controlKey))
        this.byControl.set(key, [...(this.byControl.get(key) ?? []), route]);
    }
    this.isStale = true;
  }

  /** Finds the targets again where the document or a layer's shader has changed. */
  private resolve(): void {
    const { show, versions } = this;
    const outdated: (string | undefined)[] = [];
    for (const [layer, version] of versions)
      if (show.versions.newest(layer) !== version) outdated.push(layer);
    if (this.isStale) versions.clear();
    else if (outdated.length === 0) return;
    let told = 0;
    for (const route of this.routes.filter(({ layer }) => this.isStale || outdated.includes(layer))) {
      const { binding, place } = route;
      const found = targetOf(show, binding);
      route.layer = place && show.spelt(place)?.layer;
      if (route.layer !== undefined) versions.set(route.layer, show.versions.newest(route.layer));
      route.target = typeof found === 'object' ? found : undefined;
      if (typeof found === 'string' && route.lack === undefined && told++ < MAX_TOLD)
        show.complain(`The binding from ${binding.from} to ${binding.to} waits: ${found}`);
      if (found !== undefined) route.lack = typeof found === 'string' ? found : undefined;
    }
    this.isStale = false;
    const top = new Map<string | undefined, ModulatorRoute>();
    for (const route of this.modulators) {
      route.below = route.target && top.get(route.target.key);
      top.set(route.target?.key, route);
    }
  }
}
