import { AUDIO_UNIFORMS, NEW_AUDIO_UNIFORMS } from '../../audio/analysis/names.ts';
import { silentTexture } from '../../audio/silence.ts';
import type { AudioFeed } from '../../audio/types.ts';
import { toScalar } from '../../control/state/typing.ts';
import { ControlState, initialOf } from '../../control/state.ts';
import { entryOf } from '../../entry.ts';
import type { Say } from '../../errors.ts';
import type { DataTexture } from '../../protocol/frame.ts';
import type { ActiveUniform, Pass } from '../../protocol/program.ts';
import { BEATS_PER_BAR } from '../../protocol/tempo.ts';
import type { UniformSpec } from '../../shader/types.ts';
import { BeatClock } from '../beat-clock.ts';
import type { Version } from '../layers/version.ts';
import { type Moment, OWN_SIGNALS, SIGNALS } from './signals.ts';

/** Filled by the renderer. */
const SIZES: string[] = ['resolution', 'prev_layer_resolution', 'backbuffer_resolution', 'video_resolution'];

/** Shaders had these names before Glisten did, so each is built in only where a shader leaves it plain. */
const YIELDING: string[] = ['bar', ...NEW_AUDIO_UNIFORMS];

/** What LFOs and the autopilot count by while there is no tempo. */
const IDLE_BPM = 120;

/** A uniform that the performer sets. */
export interface UserUniform {
  uniform: ActiveUniform;
  spec: UniformSpec;
}

/** What bindings make of a uniform's numbers, and the frame that each is for. */
interface Modulation {
  numbers: number[];
  frames: number[];
}

/** Decides where each uniform and texture of a layer gets its value from. */
export class LayerInputs {
  readonly controls: ControlState;
  readonly beatClock = new BeatClock();
  /** The audio uniforms, `beat`, `bar` and `bpm`, as far as something drives them. */
  meters: Record<string, number[]> = {};
  /** The counts that LFOs and the autopilot go by. They run with no tempo too. */
  beat = 0;
  bar = 0;
  /** Is called in each frame, once the meters have been read. */
  onMeters?: () => void;
  /** By layer and name. They are kept, since making them anew in each frame costs more than all the bindings. */
  private readonly modulated = new Map<string, Map<string, Modulation>>();
  private frame = 0;
  private audio?: AudioFeed;
  private readonly textures = new Map<string, DataTexture | undefined>();

  /** `isOwn` tells whether some file defines an input of that name for itself. */
  constructor(params: number, isOwn: (name: string) => boolean, warn: Say) {
    const isBuiltIn = (name: string): boolean =>
      OWN_SIGNALS.has(name) ||
      SIZES.includes(name) ||
      (this.audio !== undefined && AUDIO_UNIFORMS.includes(name));
    this.controls = new ControlState({ params, isReserved: (name) => isBuiltIn(name) && !isOwn(name), warn });
  }

  /** Call once before each frame. */
  advance(clock: number, audio: AudioFeed | undefined): void {
    this.audio = audio;
    this.textures.clear();
    this.frame++;
    this.controls.advance(clock);
    const heard = audio?.read(clock);
    const tempo = this.beatClock.read(clock, {
      link: this.controls.link,
      external: this.controls.tempo(clock),
      detected: heard?.tempo,
    });
    this.meters = {
      ...heard?.values,
      ...(tempo && { beat: [tempo.beat], bar: [tempo.bar], bpm: [tempo.bpm] }),
    };
    this.beat = tempo?.beat ?? (clock * IDLE_BPM) / 60;
    this.bar = tempo?.bar ?? this.beat / BEATS_PER_BAR;
    this.onMeters?.();
  }

  /** A way to give a uniform, from one of its numbers on, other values for one frame. */
  modulatorOf(layer: string, name: string, start: number): (values: number[]) => void {
    const uniforms = this.modulated.get(layer) ?? new Map<string, Modulation>();
    const modulation = uniforms.get(name) ?? { numbers: [], frames: [] };
    this.modulated.set(layer, uniforms.set(name, modulation));
    return (values) => {
      for (let index = 0; index < values.length; index++) {
        modulation.numbers[start + index] = values[index] ?? 0;
        modulation.frames[start + index] = this.frame;
      }
    };
  }

  valuesFor(layer: string, version: Version, moment: Moment): Record<string, number[]> {
    const values: Record<string, number[]> = {};
    const modulated = this.modulated.get(layer);
    for (const uniform of version.use.uniforms) {
      const spec = entryOf(version.source.specs, uniform.name);
      const value =
        this.builtIn(layer, version, uniform)?.(moment) ?? this.controls.resolve(uniform, spec, layer);
      const moved = modulated?.get(uniform.name);
      if (moved?.frames.includes(this.frame)) {
        const numbers = value?.slice() ?? initialOf(uniform, spec ?? {});
        for (let index = 0; index < numbers.length; index++)
          if (moved.frames[index] === this.frame)
            numbers[index] = toScalar(moved.numbers[index] ?? 0, uniform.scalar);
        values[uniform.name] = numbers;
      } else if (value) values[uniform.name] = value;
    }
    return values;
  }

  /** Each is made at most once a frame, because some are smoothed from one frame to the next. */
  texturesFor(versions: Version[]): Record<string, DataTexture> {
    const textures: Record<string, DataTexture> = {};
    for (const name of versions.flatMap(({ use }) => use.textures)) {
      if (!this.textures.has(name)) {
        this.textures.set(
          name,
          this.audio?.texture(name) ?? silentTexture(name) ?? this.controls.texture(name),
        );
      }
      const texture = this.textures.get(name);
      if (texture) textures[name] = texture;
    }
    return textures;
  }

  userUniforms(layer: string, version: Version): UserUniform[] {
    return version.use.uniforms
      .filter((uniform) => !this.builtIn(layer, version, uniform))
      .map((uniform) => ({ uniform, spec: entryOf(version.source.specs, uniform.name) ?? {} }));
  }

  private builtIn(
    layer: string,
    version: Version,
    uniform: ActiveUniform,
  ): ((moment: Moment) => number[]) | undefined {
    const { name } = uniform;
    const { specs, signals } = version.source;
    if (entryOf(specs, name)?.own) return undefined;
    const signal = entryOf(signals, name);
    if (signal) return SIGNALS[signal];
    if (YIELDING.includes(name) && (this.controls.isSet(name, layer) || !isPlain(version, uniform)))
      return undefined;
    const value = OWN_SIGNALS.has(name)
      ? undefined
      : (entryOf(this.meters, name) ?? this.controls.signal(name));
    return value ? () => value : OWN_SIGNALS.get(name);
  }
}

const plainness = new WeakMap<ActiveUniform, boolean>();

/** Whether it is a lone float with no annotation and no initialiser. A driver does not tell of one that is 0. */
function isPlain({ source }: Version, uniform: ActiveUniform): boolean {
  const { name, scalar, components, length } = uniform;
  const hasInitialiser = ({ fragment }: Pass): boolean =>
    new RegExp(String.raw`\buniform\b[^;{]*\b${name}\s*=`).test(fragment);
  const plain =
    plainness.get(uniform) ??
    (scalar === 'float' &&
      components * length === 1 &&
      !entryOf(source.specs, name) &&
      !source.program.passes.some(hasInitialiser));
  plainness.set(uniform, plain);
  return plain;
}
