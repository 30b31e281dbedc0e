import type { AudioFeed } from '../../audio/types.ts';
import type { Command, ControlEvent } from '../../control/events.ts';
import { kindOf, PROGRAM_CHANGE } from '../../control/midi/status.ts';
import type { Say } from '../../errors.ts';
import type { Frame, LayerFrame, Size } from '../../protocol/frame.ts';
import type { RequestOf } from '../../protocol/messages.ts';
import type { Scene, Slot, Version } from '../layers/version.ts';
import { DEFAULT_FPS } from '../settings.ts';
import { LayerInputs, type UserUniform } from './inputs.ts';
import { Mouse } from './pointer.ts';
import { type Readiness, SceneDeck } from './scene-deck.ts';
import type { Moment } from './signals.ts';

export interface ShowSettings {
  /** The layers on the command line. */
  layers: Slot[];
  params: number;
  seed: number;
  /** The local date and time at clock 0, as milliseconds since 1970 read without a time zone. */
  epoch: number;
}

/** Is told all that shapes the show, in order, so that a take can do the same again. */
export interface Journal {
  event(event: ControlEvent, clock: number): void;
  scenes(scenes: Scene[]): void;
  /** Without a version, the layer is known to have none that runs. */
  version(slot: Slot, version: Version | undefined): void;
  /** A frame is being made, and the switches that were due have been made. */
  frame(clock: number): void;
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

/**
 * The state of the show, and the Frames that follow from it. It has no clock and no I/O of its own:
 * playing live, rendering and replaying differ only in who calls it, and when.
 */
export class Show {
  readonly inputs: LayerInputs;
  readonly deck: SceneDeck;
  readonly switches = { backbuffer: false, blackout: false, camera: false, sony: false, save: false };
  journal?: Journal;
  pixelDensity = 1;
  private readonly settings: ShowSettings;
  private readonly pointer = new Mouse();
  /** A slot is absent while its first version is still being tried. */
  private readonly versions = new Map<string, Version | undefined>();
  /** For the layers of the last frame: the frames at which their buffers and their versions began. */
  private began = new Map<string, { layer: number; version: number; id: number }>();
  private timeOffset = 0;
  private clears = 0;
  private last = { clock: 0, frame: -1, delta: 0, frameRate: DEFAULT_FPS, size: { width: 1, height: 1 } };

  constructor(settings: ShowSettings, warn: Say) {
    this.settings = settings;
    const isOwn = (name: string): boolean => this.loaded().some(({ source }) => source.specs[name]?.own);
    this.inputs = new LayerInputs(settings.params, isOwn, warn);
    this.deck = new SceneDeck((scene) => this.readiness(scene), warn);
  }

  /** Every slot that is or may come on stage. */
  slots(): Slot[] {
    const all = [...this.settings.layers, ...this.deck.slots()];
    return [...new Map(all.map((slot) => [slot.key, slot])).values()];
  }

  /** The same without those of a scene that plays on after its files have gone. */
  listedSlots(): Slot[] {
    return [...this.settings.layers, ...this.deck.scenes.flatMap((scene) => scene.slots)];
  }

  /** The slots of the current scene, and then those of the command line. */
  playing(): Slot[] {
    return [...(this.deck.current?.slots ?? []), ...this.settings.layers];
  }

  versionOf(slot: Slot): Version | undefined {
    return this.versions.get(slot.key);
  }

  /** Every version that a frame may name. */
  loaded(): Version[] {
    return [...this.versions.values()].filter((version) => version !== undefined);
  }

  readiness({ slots }: Scene): Readiness {
    if (slots.every((slot) => this.versionOf(slot))) return 'ready';
    return slots.every(({ key }) => this.versions.has(key)) ? 'broken' : 'loading';
  }

  /** Without a version, the layer passes its input through. */
  setVersion(slot: Slot, version: Version | undefined): void {
    this.versions.set(slot.key, version);
    this.journal?.version(slot, version);
  }

  setScenes(scenes: Scene[]): void {
    this.deck.setScenes(scenes);
    const keys = new Set(this.slots().map(({ key }) => key));
    for (const key of this.versions.keys()) if (!keys.has(key)) this.versions.delete(key);
    this.journal?.scenes(scenes);
  }

  /** `clock` is when the event arrived. */
  apply(event: ControlEvent, clock: number): void {
    this.journal?.event(event, clock);
    this.inputs.controls.apply(event, clock);
    if (event.type === 'command') this.obey(event.command, clock);
    if (event.type === 'pointer') this.pointer.apply(event);
    if (event.type === 'midi' && this.deck.scenes.length > 0) {
      const [status = 0, program = 0] = event.bytes;
      if (kindOf(status) === PROGRAM_CHANGE) this.deck.choose(program + 1);
    }
  }

  /** Says that the feedback buffers are empty again, as in a new renderer. */
  restartLayers(): void {
    this.began.clear();
  }

  frame({ clock, size, audio, fps, subframe = false }: FrameOptions): Frame {
    const { last, inputs } = this;
    const delta = last.frame < 0 ? 0 : clock - last.clock;
    const frameRate = delta > 0 ? 1 / delta : (fps ?? last.frameRate);
    this.last = { clock, frame: last.frame + (subframe ? 0 : 1), delta, frameRate, size };
    this.pointer.advance();
    inputs.advance(clock, audio);

    const mix = this.deck.advance(clock, inputs.meters.beat?.[0]);
    this.journal?.frame(clock);
    const slots = [...mix.flatMap(({ scene }) => scene.slots), ...this.settings.layers];
    this.noteBeginnings(slots);
    const stack = (of: Slot[]): LayerFrame[] => of.map((slot) => this.layerFrame(slot, this.versionOf(slot)));
    const { save: _save, ...switches } = this.switches;
    return {
      clock,
      size,
      scenes: mix.map(({ scene, weight }) => ({ layers: stack(scene.slots), weight })),
      layers: stack(this.settings.layers),
      textures: inputs.texturesFor(slots.flatMap((slot) => this.versionOf(slot) ?? [])),
      ...switches,
      clears: this.clears,
    };
  }

  /** What a version would be drawn with now. The show does not move. */
  trialInputs(slot: Slot, version: Version): Omit<RequestOf<'trial'>, 'timed'> {
    return { layer: this.layerFrame(slot, version), textures: this.inputs.texturesFor([version]) };
  }

  /** A scene by itself as it would look now, starting from empty buffers. The show does not move. */
  still({ slots }: Scene, size: Size, frame: number): Frame {
    const counts = { size, layerFrame: frame, versionFrame: frame };
    return {
      clock: this.last.clock,
      size,
      scenes: [],
      layers: slots.map((slot) => this.layerFrame(slot, this.versionOf(slot), counts)),
      textures: this.inputs.texturesFor(slots.flatMap((slot) => this.versionOf(slot) ?? [])),
      backbuffer: this.switches.backbuffer,
      blackout: false,
      camera: false,
      sony: false,
      clears: 0,
    };
  }

  /** The uniforms that the performer can set in the layers that are playing. */
  userUniforms(): (UserUniform & { layer: string })[] {
    return this.playing().flatMap((slot) => {
      const version = this.versionOf(slot);
      const uniforms = version ? this.inputs.userUniforms(version, this.moment(slot)) : [];
      return uniforms.map((uniform) => ({ ...uniform, layer: slot.path }));
    });
  }

  private obey(command: Command, clock: number): void {
    const { deck, switches } = this;
    switch (command.name) {
      case 'scene':
        deck.choose(command.scene, command.cue);
        break;
      case 'next':
      case 'prev':
        deck.step(command.name === 'next' ? 1 : -1, command.cue);
        break;
      case 'fade':
        deck.fadeSeconds = command.seconds;
        break;
      case 'time':
        this.timeOffset = command.seconds - clock;
        break;
      case 'clear':
        this.clears++;
        this.restartLayers();
        break;
      case 'tap':
        this.inputs.beatClock.tap(clock);
        break;
      case 'bpm':
        this.inputs.beatClock.setBpm(command.bpm, clock);
        break;
      default:
        switches[command.name] = command.on ?? !switches[command.name];
    }
  }

  /** A renderer frees the buffers of a layer that a frame leaves out, so its count starts again. */
  private noteBeginnings(slots: Slot[]): void {
    const { frame } = this.last;
    const before = this.began;
    this.began = new Map();
    for (const slot of slots) {
      const id = this.versionOf(slot)?.id;
      if (id === undefined) continue;
      const old = before.get(slot.key);
      this.began.set(slot.key, old?.id === id ? old : { layer: old?.layer ?? frame, version: frame, id });
    }
  }

  private moment(slot: Slot): Moment {
    const { clock, delta, frameRate, size } = this.last;
    const frame = Math.max(0, this.last.frame);
    const began = this.began.get(slot.key);
    return {
      time: clock + this.timeOffset,
      delta,
      frameRate,
      frame,
      layerFrame: frame - (began?.layer ?? frame),
      versionFrame: frame - (began?.version ?? frame),
      date: new Date(this.settings.epoch + clock * 1000),
      seed: this.settings.seed,
      size,
      pixelDensity: this.pixelDensity,
      pointer: this.pointer,
    };
  }

  private layerFrame(slot: Slot, version: Version | undefined, instead?: Partial<Moment>): LayerFrame {
    if (!version) return { slot: slot.key, values: {} };
    const values = this.inputs.valuesFor(version, { ...this.moment(slot), ...instead });
    return { slot: slot.key, program: version.id, values };
  }
}
