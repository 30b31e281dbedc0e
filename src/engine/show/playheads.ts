import { LAYER_PARAMS, type Param } from '../../control/params.ts';
import { type Frame, type FrameSource, type PlayPosition, placeInLoop } from '../../protocol/frame.ts';
import type { Slot, Version } from '../layers/version.ts';
import type { Show } from './show.ts';

/** So far before its end, a clip is on its last picture. */
const END_SECONDS = 0.002;
/** A take is told again once a playhead has strayed this far from what it was last told. */
const DRIFT_SECONDS = 0.001;
/** The idle clips that a Frame names, nearest scene first. The renderer's limit of memory may come sooner. */
const MAX_IDLE = 64;

/** Where a playhead was at a time on the show's clock. */
export interface Anchor extends Omit<PlayPosition, 'idle'> {
  at: number;
}

export interface DrawnLayer {
  slot: Slot;
  version: Version;
}

/** How a video is to be played. */
interface Controls {
  speed: number;
  /** 0 also where there is no tempo. */
  beats: number;
  loop: boolean;
  /** Infinite where it is not known, as for a shader's texture, which only the renderer wraps. */
  duration: number;
  /** Where it starts, and what changes each time that it is sent there. */
  start: number;
  cue?: string;
}

/** A video that is being drawn. */
interface Playing {
  path: string;
  controls: Controls;
  /** The playhead is derived from here, and so never drifts from the clock or the beat. */
  origin: { at: number; beat: number; seconds: number };
  last: Anchor;
}

/** A picture source that a layer reads. */
interface Use {
  key: string;
  /** The same in a replay, where paths are not. */
  id: string;
  source: FrameSource & { path: string };
  /** Absent for a `--texture`, which follows the show's clock. */
  controls?: Controls;
}

const extend = ({ at, seconds, rate }: Anchor, clock: number): number => seconds + rate * (clock - at);

/** The playheads of clips, and of the videos that shaders name. Each starts when its layer comes on stage. */
export class Playheads {
  /** Before takes held playheads, the videos of shaders followed the clock. */
  followClock = false;
  private playing = new Map<string, Playing>();
  private hasBegun = false;
  private lastBeat?: number;
  /** By id: what a take was last told or, in a replay, last said. */
  private readonly told = new Map<string, Anchor>();
  private readonly replayed = new Map<string, Anchor>();

  constructor(private readonly show: Show) {}

  /** A take says where each playhead really was, which a beat that is found afresh might not. */
  replay(id: string, anchor: Anchor): void {
    this.replayed.set(id, anchor);
  }

  /** Moves to a frame. The result has the sources of its layers, and then those that may be next. */
  advance(drawn: DrawnLayer[], clock: number): Frame['sources'] {
    const beat = this.show.inputs.meters.beat?.[0];
    const sources: Frame['sources'] = {};
    const [playing, ids] = [new Map<string, Playing>(), new Set<string>()];
    for (const { key, id, source, controls } of drawn.flatMap((layer) => this.usesOf(layer))) {
      if (sources[key]) continue;
      sources[key] = source;
      if (!controls) continue;
      const now = this.move(this.playing.get(key), source.path, controls, clock, beat ?? 0);
      const said = this.replayed.get(id);
      if (said) now.last = bounded({ at: clock, seconds: extend(said, clock), rate: said.rate }, controls);
      this.tell(id, now.last);
      playing.set(key, now);
      ids.add(id);
      source.position = { seconds: now.last.seconds, rate: now.last.rate };
    }
    for (const table of [this.told, this.replayed])
      for (const id of table.keys()) if (!ids.has(id)) table.delete(id);
    [this.playing, this.hasBegun, this.lastBeat] = [playing, true, beat];

    let count = 0;
    for (const { key, source, controls } of this.idleUses()) {
      if (sources[key]) continue;
      sources[key] = { ...source, position: { seconds: controls?.start ?? 0, rate: 0, idle: true } };
      if (++count === MAX_IDLE) break;
    }
    return sources;
  }

  /** The sources of some layers as they are now, or as they would start. Nothing moves. */
  peek(layers: DrawnLayer[]): Frame['sources'] {
    const uses = layers.flatMap((layer) => this.usesOf(layer));
    return Object.fromEntries(
      uses.map(({ key, source, controls }) => {
        const seconds = this.playing.get(key)?.last.seconds ?? controls?.start;
        return [key, seconds === undefined ? source : { ...source, position: { seconds, rate: 0 } }];
      }),
    );
  }

  /** Complains of what has been set on a shader that only a clip has. */
  check(layer: string): void {
    const { show } = this;
    if (!show.versions.newest(layer) || show.params.isClip(layer)) return;
    for (const [name, { clipOnly }] of Object.entries<Param>(LAYER_PARAMS)) {
      if (!clipOnly || show.params.since(`${layer}/${name}`) === undefined) continue;
      show.complain(
        `${layer} is a shader, and only a clip has ${name}. A uniform is at ${layer}/uniforms/${name}.`,
      );
    }
  }

  private move(
    before: Playing | undefined,
    path: string,
    controls: Controls,
    clock: number,
    beat: number,
  ): Playing {
    const { speed, beats, duration, start, cue } = controls;
    let origin = { at: clock, beat, seconds: start };
    if (before?.path !== path) origin = { ...origin, ...this.launch(clock, beat) };
    else if (before.controls.cue === cue) {
      const was = before.controls;
      const isSame = was.speed === speed && was.beats === beats && was.loop === controls.loop;
      const seconds = extend(before.last, clock);
      const inLap = was.loop && !controls.loop ? placeInLoop(seconds, duration) : seconds;
      origin = isSame
        ? before.origin
        : { ...origin, seconds: bounded({ at: clock, seconds: inLap, rate: 0 }, controls).seconds };
    }
    const bpm = this.show.inputs.meters.bpm?.[0] ?? 0;
    const [elapsed, pace] = beats
      ? [((beat - origin.beat) / beats) * duration, (duration * bpm) / 60 / beats]
      : [clock - origin.at, 1];
    const last = { at: clock, seconds: origin.seconds + speed * Math.max(0, elapsed), rate: speed * pace };
    return { path, controls, origin, last: bounded(last, controls) };
  }

  /** What the show opens with began at 0. What comes in as a beat falls began on that beat. */
  private launch(clock: number, beat: number): { at: number; beat: number } {
    if (!this.hasBegun || this.followClock) return { at: 0, beat: 0 };
    return { at: clock, beat: Math.floor(beat) > (this.lastBeat ?? beat) ? Math.floor(beat) : beat };
  }

  private tell(id: string, anchor: Anchor): void {
    const told = this.told.get(id);
    // A new rate is told at once: a replay may have frames where the stage had none.
    const holds =
      told &&
      Math.abs(extend(told, anchor.at) - anchor.seconds) < DRIFT_SECONDS &&
      Math.abs(told.rate - anchor.rate) < 10 * DRIFT_SECONDS;
    if (holds) return;
    this.told.set(id, anchor);
    this.show.journal?.playhead(id, anchor);
  }

  private usesOf({ slot: { key }, version: { clip, use } }: DrawnLayer): Use[] {
    if (clip) {
      const source = { kind: 'file', path: clip.path, isChecked: true } as const;
      return [{ key, id: key, source, controls: this.controlsOf(key, clip.seconds) }];
    }
    return (use.files ?? []).map((file, index) => ({
      key: file.key,
      id: `${key}#${index}`,
      source: { kind: 'file', path: file.path },
      controls:
        file.speed === undefined
          ? undefined
          : { speed: file.speed, beats: 0, loop: true, duration: Infinity, start: 0 },
    }));
  }

  private controlsOf(layer: string, duration: number): Controls {
    const { params, inputs } = this.show;
    if (duration === Infinity) return { speed: 0, beats: 0, loop: true, duration, start: 0 };
    const [address, position] = [`${layer}/position`, params.ofLayer(layer, 'position')];
    const since = params.since(address);
    // A sound or an LFO holds the playhead, as a finger does a record.
    const speed = params.modulated.get(address) === undefined ? params.ofLayer(layer, 'speed') : 0;
    const share = speed < 0 && position === 0 ? 1 : position;
    return {
      ...{ speed, duration, loop: params.ofLayer(layer, 'loop'), cue: `${position} ${since}` },
      beats: inputs.meters.beat ? params.ofLayer(layer, 'beats') : 0,
      start: Math.max(0, Math.min(share * duration, duration - END_SECONDS)),
    };
  }

  private *idleUses(): Generator<Use> {
    const { show } = this;
    const { scenes, current, upcoming } = show.deck;
    const here = scenes.findIndex(({ name }) => name === current?.name);
    // The next scene, the one before, the one after the next, and so on.
    const nearest = scenes.map(
      (_, step) => scenes[placeInLoop(here + (step % 2 ? (step + 1) / 2 : -step / 2), scenes.length)],
    );
    for (const slots of [
      upcoming?.slots,
      show.layers,
      show.transitions,
      ...nearest.map((scene) => scene?.slots),
    ]) {
      for (const slot of slots ?? []) {
        const version = show.versions.newest(slot.key);
        if (version) yield* this.usesOf({ slot, version });
      }
    }
  }
}

/** A clip that plays once stops at either end. */
function bounded(anchor: Anchor, { loop, duration }: Controls): Anchor {
  const seconds = Math.max(0, Math.min(anchor.seconds, duration - END_SECONDS));
  return loop || seconds === anchor.seconds ? anchor : { ...anchor, seconds, rate: 0 };
}
