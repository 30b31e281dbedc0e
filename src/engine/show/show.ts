import { isDeepStrictEqual } from 'node:util';
import type { AudioFeed } from '../../audio/types.ts';
import { lastPartOf, type Place, placeOf } from '../../control/address.ts';
import { commandFor, commandsFor, valueIn } from '../../control/commands.ts';
import type { ControlEvent } from '../../control/events.ts';
import { kindOf, PROGRAM_CHANGE } from '../../control/midi/status.ts';
import { type ActionName, type Command, type Cue, PARAMS, type ParamName } from '../../control/params.ts';
import type { Say } from '../../errors.ts';
import { suggest } from '../../nearest.ts';
import type { Frame, Size } from '../../protocol/frame.ts';
import { CodeView } from '../code/code-view.ts';
import {
  EMPTY_DOCUMENT,
  lineupOf,
  type ResolvedDocument,
  transitionAddress,
  valuesOf,
} from '../document/document.ts';
import type { Scene, Slot, Version } from '../layers/version.ts';
import { ACTIONS } from './actions.ts';
import { Autopilot } from './autopilot.ts';
import { Bindings } from './bindings/bindings.ts';
import type { Changes } from './changes.ts';
import { FrameMaker } from './frame-maker.ts';
import { Hold } from './hold.ts';
import { LayerInputs, type UserUniform } from './inputs.ts';
import { MovedSlices } from './line-up.ts';
import { ParamTree } from './param-tree.ts';
import { type Anchor, Playheads } from './playheads.ts';
import { Presets } from './presets.ts';
import { type Readiness, SceneDeck } from './scene-deck.ts';
import { Versions } from './versions.ts';

export interface ShowSettings {
  params: number;
  seed: number;
  /** The local date and time at clock 0, as milliseconds since 1970 read without a time zone. */
  epoch: number;
  /** Shows or hides the code, whatever the parameter says. */
  showsCode?: boolean;
  /** The picture sources that each switch opens. */
  feeds?: Partial<Record<ParamName, Frame['sources']>>;
}

/** Is told all that shapes the show, in order, so that a take can do the same again. */
export interface Journal {
  event(event: ControlEvent, clock: number): void;
  document(document: ResolvedDocument): void;
  changes(changes: Changes): void;
  /** Without a version, the layer is known to have none that runs. */
  version(slot: Slot, version: Version | undefined, fades: boolean): void;
  /** A frame is being made, and the switches that were due have been made. */
  frame(clock: number): void;
  /** A video has started, or has left the course that it was on. */
  playhead(id: string, anchor: Anchor): void;
}

export interface FrameOptions {
  /** Seconds. It never runs backwards. */
  clock: number;
  size: Size;
  audio?: AudioFeed;
  /** The frame rate for the first frame, which has none before it to measure from. */
  fps?: number;
  /** A further sample of the frame before, as for motion blur: the frame counters stay. */
  subframe?: boolean;
}

/** A controller that repeats itself gets one answer, and one that keeps changing gets no more than this. */
const MAX_COMPLAINTS = 100;

/** An OSC address can't hold a space, and nobody remembers capitals. */
const loosely = (address: string): string => address.normalize().toLowerCase().replaceAll(' ', '_');

/**
 * The state of the show, and the Frames that follow from it. It has no clock and no I/O of its own:
 * playing live, rendering and replaying differ only in who calls it, and when.
 */
export class Show {
  readonly inputs: LayerInputs;
  readonly deck: SceneDeck;
  readonly params: ParamTree;
  readonly bindings: Bindings;
  readonly frames: FrameMaker;
  readonly code = new CodeView();
  readonly presets = new Presets(this);
  readonly moved = new MovedSlices();
  readonly playheads: Playheads = new Playheads(this);
  readonly versions = new Versions();
  readonly hold: Hold = new Hold(this);
  document: ResolvedDocument = EMPTY_DOCUMENT;
  /** Those over every scene. */
  layers: Slot[] = [];
  transitions: Slot[] = [];
  journal?: Journal;
  private readonly autopilot: Autopilot;
  /** The address of each layer, by itself and by its loose form. */
  private addresses = new Map<string, string>();
  private readonly complaints = new Set<string>();

  constructor(
    settings: ShowSettings,
    private readonly warn: Say,
  ) {
    const isOwn = (name: string): boolean => this.loaded().some(({ source }) => source.specs[name]?.own);
    this.inputs = new LayerInputs(settings.params, isOwn, warn);
    this.deck = new SceneDeck((scene) => this.readiness(scene), warn);
    const isClip = (layer: string): boolean => this.versions.newest(layer)?.clip !== undefined;
    this.params = new ParamTree(this.inputs.controls, (layer) => this.uniformsOf(layer), isClip);
    this.bindings = new Bindings(this, settings.seed);
    this.frames = new FrameMaker(this, settings);
    this.autopilot = new Autopilot(this, settings.seed);
  }

  /** Of the latest frame. */
  get clock(): number {
    return this.frames.counter.clock;
  }

  /** Every slot that is or may come on stage. */
  slots(): Slot[] {
    const all = [...this.layers, ...this.deck.slots(), ...this.transitions];
    return [...new Map(all.map((slot) => [slot.key, slot])).values()];
  }

  /** The layers of the document: without those of a scene that plays on after it has left. */
  listedLayers(): Slot[] {
    return [...this.deck.scenes.flatMap((scene) => scene.slots), ...this.layers];
  }

  /** The slots of the current scene, and then those over it. */
  playing(): Slot[] {
    return [...(this.deck.current?.slots ?? []), ...this.layers];
  }

  versionOf(slot: Slot): Version | undefined {
    return this.versions.onStage(slot.key).version;
  }

  /** Every version that a frame may name. */
  loaded(): Version[] {
    return this.versions.all().map(({ version }) => version);
  }

  readiness({ slots }: Pick<Scene, 'slots'>): Readiness {
    const needed = slots.filter(({ key }) => this.params.ofLayer(key, 'enabled'));
    if (needed.every((slot) => this.versionOf(slot))) return 'ready';
    return needed.every(({ key }) => this.versions.has(key)) ? 'broken' : 'loading';
  }

  /** Without a version, the layer passes its input through. With `fades`, it comes in through the transition. */
  setVersion(slot: Slot, version: Version | undefined, fades = false): void {
    const before = this.versionOf(slot);
    const isPlaying = this.playing().some(({ key }) => key === slot.key);
    if (before && version) this.code.noteVersion(slot, before, version, isPlaying, this.clock);
    this.versions.put(slot, version, fades);
    this.journal?.version(slot, version, fades);
    for (const name of this.inputs.controls.namesIn(slot.key)) this.checkUniform(slot.key, name);
    this.playheads.check(slot.key);
  }

  /** Takes what differs from the document before, so that all else stays as the performer has set it. */
  setDocument(document: ResolvedDocument, clock: number): void {
    const [before, known] = [this.document, this.addresses];
    const { scenes, layers, transitions } = lineupOf(document);
    Object.assign(this, { document, layers, transitions });
    this.deck.setScenes(scenes);
    const keys = new Set(this.slots().map(({ key }) => key));
    this.versions.keepOnly(keys);
    this.params.keepLayers(keys);
    const addresses = [...keys].filter((key) => !transitions.some((slot) => slot.key === key));
    this.addresses = new Map([
      ...addresses.map((key) => [loosely(key), key] as const),
      ...addresses.map((key) => [key, key] as const),
    ]);
    this.complaints.clear();
    this.journal?.document(document);
    this.presets.follow(before.presets ?? {}, document.presets ?? {});
    this.moved.follow(document.outputs);
    this.bindings.follow(before.bindings ?? [], document.bindings ?? [], clock);

    const [old, now] = [valuesOf(before), valuesOf(document)];
    const listed = new Set(this.listedLayers().map(({ key }) => key));
    for (const address of new Set([...old.keys(), ...now.keys()])) {
      const [place, value] = [placeOf(address), now.get(address)];
      if (!place || (place.layer !== undefined && !listed.has(place.layer))) continue;
      const isNew = place.layer !== undefined && !known.has(place.layer);
      if (!isNew && isDeepStrictEqual(old.get(address), value)) continue;
      const command = value === undefined ? undefined : commandFor(place, value);
      if (command) this.obey(command, clock);
      else this.params.write(place, undefined, clock);
    }
  }

  /** Sets values and presets that the document lacks. */
  applyChanges(changes: Changes, clock: number): void {
    this.journal?.changes(changes);
    for (const command of commandsFor(changes.values)) this.obey(command, clock);
    for (const [name, values] of Object.entries(changes.presets)) this.presets.all.set(name, values);
    this.moved.move(changes.corners ?? {});
    if (changes.bindings) this.bindings.edit(changes.bindings, clock);
    this.params.revision++;
  }

  /** `clock` is when the event arrived. */
  apply(event: ControlEvent, clock: number): void {
    if (this.bindings.learn(event, clock)) return;
    this.journal?.event(event, clock);
    this.inputs.controls.apply(event, clock);
    this.bindings.apply(event, clock);
    this.params.revision++;
    if (event.type === 'command') this.obey(event.command, clock);
    if (event.type === 'pointer') this.frames.pointer.apply(event);
    if (event.type === 'midi' && this.deck.scenes.length > 0) {
      const [status = 0, program = 0] = event.bytes;
      const cue = this.params.get('quantize');
      if (kindOf(status) === PROGRAM_CHANGE) this.deck.choose(program + 1, cue, cue === 'now');
    }
  }

  /** Carries out a command. A take is not told, so this is for what follows from an event or the document. */
  obey(command: Command, clock: number): void {
    const place = this.find(command.name);
    if (!place) return;
    const { address, param, layer, uniform } = place;
    if (layer === undefined && param.initial === undefined) {
      const act = ACTIONS[address as ActionName] as (show: Show, command: Command, clock: number) => void;
      act(this, command, clock);
      return;
    }
    const value = valueIn(command, place) ?? !this.params.read(place);
    const choices = address === 'transition' ? this.transitionNames() : undefined;
    if (choices && !choices.includes(String(value))) {
      this.complain(`There is no transition ${JSON.stringify(value)}. Choose from: ${choices.join(', ')}.`);
      return;
    }
    this.params.write(place, value, clock);
    if (address === 'hold') this.hold.set(value === true, command.cue as Cue | undefined);
    if (layer !== undefined && uniform !== undefined) this.checkUniform(layer, uniform);
    if (layer !== undefined && param.clipOnly) this.playheads.check(layer);
  }

  has({ layer }: Place): boolean {
    return layer === undefined || this.addresses.get(layer) === layer;
  }

  /** The same place with its layer's name as the show spells it, if the show has that layer. */
  spelt(place: Place): Place | undefined {
    if (place.layer === undefined || this.has(place)) return place;
    const layer = this.addresses.get(loosely(place.layer));
    return layer === undefined ? undefined : placeOf(layer + place.address.slice(place.layer.length));
  }

  transitionNames(): string[] {
    return [PARAMS.transition.initial, ...this.transitions.map(({ key }) => lastPartOf(key))];
  }

  complain(message: string): void {
    if (this.complaints.has(message) || this.complaints.size >= MAX_COMPLAINTS) return;
    this.complaints.add(message);
    this.warn(message);
  }

  /** Moves the show on to `clock`. */
  frame({ clock, size, audio, fps, subframe = false }: FrameOptions): Frame {
    const { inputs, params, deck, frames } = this;
    frames.counter.advance(clock, size, subframe, fps);
    frames.pointer.advance();
    this.presets.advance(clock);
    inputs.advance(clock, audio);
    this.bindings.advance(clock);
    this.autopilot.advance();
    deck.fadeSeconds = params.get('fade');
    deck.transition = transitionAddress(params.get('transition'));
    const playing = deck.current?.name;
    const [beat, bar] = [inputs.meters.beat?.[0], inputs.meters.bar?.[0]];
    this.hold.advance(beat, bar);
    const scenes = deck.advance(clock, beat, bar);
    if (deck.current?.name !== playing) this.code.noteSwitch(this.playing());
    this.journal?.frame(clock);
    return frames.forStage(scenes, size);
  }

  /** The uniforms that the performer can set in the layer at that address. */
  uniformsOf(layer: string): UserUniform[] {
    const version = this.versions.newest(layer);
    return version ? this.inputs.userUniforms(layer, version) : [];
  }

  /** The place at an address, with its layer's name as the show spells it. */
  private find(address: string): Place | undefined {
    const place = placeOf(address);
    const spelt = place && this.spelt(place);
    if (spelt || place?.layer === undefined) return spelt;
    const rest = address.slice(place.layer.length);
    const complaint = `There is no address ${JSON.stringify(address)}.`;
    // Finding the nearest takes time, which a flood must not cost again and again.
    if (this.complaints.has(complaint) || this.complaints.size >= MAX_COMPLAINTS) return undefined;
    this.complaints.add(complaint);
    this.warn(
      complaint +
        suggest(
          address,
          this.listedLayers().map(({ key }) => key + rest),
        ),
    );
    return undefined;
  }

  /** The value is kept all the same, since an edit may add the uniform. */
  private checkUniform(layer: string, target: string): void {
    const uniforms = this.versions.newest(layer)?.use.uniforms;
    const name = target.replace(/\[\d+\]$/, '');
    if (!uniforms || uniforms.some((uniform) => uniform.name === name)) return;
    const nearest = suggest(
      name,
      this.uniformsOf(layer).map(({ uniform }) => uniform.name),
    );
    this.complain(`The shader of ${layer} uses no uniform ${JSON.stringify(name)}.${nearest}`);
  }
}
