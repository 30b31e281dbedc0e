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
import type { RequestOf } from '../../protocol/messages.ts';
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
import { FrameCounter } from './frame-counter.ts';
import { Hold } from './hold.ts';
import { LayerInputs, type UserUniform } from './inputs.ts';
import { MovedSlices } from './line-up.ts';
import { NodeList } from './node-list.ts';
import { ParamTree } from './param-tree.ts';
import { type Anchor, type DrawnLayer, Playheads } from './playheads.ts';
import { Mouse } from './pointer.ts';
import { Presets } from './presets.ts';
import { type Readiness, SceneDeck } from './scene-deck.ts';
import type { Moment } from './signals.ts';
import { type Placed, Versions } from './versions.ts';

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
  pixelDensity = 1;
  /** `time` less the clock. */
  timeOffset = 0;
  private readonly autopilot: Autopilot;
  private readonly pointer = new Mouse();
  private readonly counter = new FrameCounter();
  /** The address of each layer, by itself and by its loose form. */
  private addresses = new Map<string, string>();
  private readonly complaints = new Set<string>();
  private clears = 0;

  constructor(
    private readonly settings: ShowSettings,
    private readonly warn: Say,
  ) {
    const isOwn = (name: string): boolean => this.loaded().some(({ source }) => source.specs[name]?.own);
    this.inputs = new LayerInputs(settings.params, isOwn, warn);
    this.deck = new SceneDeck((scene) => this.readiness(scene), warn);
    const isClip = (layer: string): boolean => this.versions.newest(layer)?.clip !== undefined;
    this.params = new ParamTree(this.inputs.controls, (layer) => this.uniformsOf(layer), isClip);
    this.bindings = new Bindings(this, settings.seed);
    this.autopilot = new Autopilot(this, settings.seed);
  }

  /** Of the latest frame. */
  get clock(): number {
    return this.counter.clock;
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
    if (before && version) this.code.noteVersion(slot, before, version, isPlaying, this.counter.clock);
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
    if (event.type === 'pointer') this.pointer.apply(event);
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

  clear(): void {
    this.clears++;
    this.restartLayers();
  }

  /** Says that the feedback buffers are empty again, as in a new renderer. */
  restartLayers(): void {
    this.counter.restartLayers();
  }

  frame({ clock, size, audio, fps, subframe = false }: FrameOptions): Frame {
    const { inputs, params, deck } = this;
    this.counter.advance(clock, size, subframe, fps);
    this.pointer.advance();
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

    const drawn: DrawnLayer[] = [];
    const list = new NodeList(params, this.transitions, (slot, isLeaving) => {
      const { name, version } = isLeaving ? this.leaving(slot) : this.versions.onStage(slot.key);
      if (!version) return undefined;
      drawn.push({ slot, version });
      this.counter.noteDrawn(name, version.id);
      return { slot: name, ...this.drawing(slot, version, this.counter.countsOf(name)) };
    });
    list.release = {
      progress: this.versions.advance(clock, deck.fadeSeconds),
      transition: deck.transition,
      has: ({ key }) => this.versions.leaving(key) !== undefined,
    };
    const mix = list.stack(this.layers, list.scenes(scenes));
    list.limit(list.finish(mix, this.codeNode(clock, size)), clock);
    const feeds = Object.entries(this.settings.feeds ?? {}).filter(([name]) => params.get(name as ParamName));
    return {
      ...{ clock, size, nodes: list.nodes, mix, backbuffer: params.get('backbuffer'), clears: this.clears },
      textures: inputs.texturesFor(drawn.map(({ version }) => version)),
      sources: Object.assign(this.playheads.advance(drawn, clock), ...feeds.map(([, sources]) => sources)),
    };
  }

  /** What a version would be drawn with now. The show does not move. */
  trialInputs(slot: Slot, version: Version): Omit<RequestOf<'trial'>, 'timed'> {
    return { layer: this.drawing(slot, version), textures: this.inputs.texturesFor([version]) };
  }

  /** The newest versions of some layers as they would look now, away from the stage. The show does not move. */
  still(slots: Slot[], size: Size, countsOf: (slot: Slot, version: Version) => Partial<Moment>): Frame {
    const drawn: DrawnLayer[] = [];
    const list = new NodeList(this.params, [], (slot) => {
      const version = this.versions.newest(slot.key);
      if (!version) return undefined;
      drawn.push({ slot, version });
      return { slot: slot.key, ...this.drawing(slot, version, { ...countsOf(slot, version), size }) };
    });
    const mix = list.stack(slots);
    return {
      ...{ clock: this.clock, size, nodes: list.nodes, mix, backbuffer: this.params.get('backbuffer') },
      clears: this.clears,
      textures: this.inputs.texturesFor(drawn.map(({ version }) => version)),
      sources: this.playheads.peek(drawn),
    };
  }

  /** The uniforms that the performer can set in the layer at that address. */
  uniformsOf(layer: string): UserUniform[] {
    const version = this.versions.newest(layer);
    return version ? this.inputs.userUniforms(layer, version) : [];
  }

  /** A layer between two that are replaced is drawn on both sides of the transition. */
  private leaving({ key }: Slot): Placed {
    return this.versions.leaving(key) ?? { ...this.versions.onStage(key), name: `${key}/leaving` };
  }

  private codeNode(clock: number, size: Size): ReturnType<CodeView['node']> {
    if (!(this.settings.showsCode ?? this.params.get('code'))) return undefined;
    const slot = this.playing().find((other) => this.versionOf(other) && !this.params.isClip(other.key));
    const version = slot && this.versionOf(slot);
    return this.code.node(clock, size, version && { slot, version });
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

  private drawing({ key }: Slot, version: Version, instead?: Partial<Moment>): RequestOf<'trial'>['layer'] {
    const { clock } = this.counter;
    const moment: Moment = {
      ...this.counter.countsOf(this.versions.onStage(key).name),
      time: clock + this.timeOffset,
      date: new Date(this.settings.epoch + clock * 1000),
      seed: this.settings.seed,
      pixelDensity: this.pixelDensity,
      pointer: this.pointer,
      ...instead,
    };
    return { program: version.id, values: this.inputs.valuesFor(key, version, moment) };
  }
}
