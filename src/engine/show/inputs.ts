import { AUDIO_UNIFORMS } from '../../audio/analysis/names.ts';
import { silentTexture } from '../../audio/silence.ts';
import type { AudioFeed } from '../../audio/types.ts';
import { ControlState } from '../../control/state.ts';
import type { Say } from '../../errors.ts';
import type { DataTexture } from '../../protocol/frame.ts';
import type { ActiveUniform } from '../../protocol/program.ts';
import type { UniformSpec } from '../../shader/types.ts';
import { BeatClock } from '../beat-clock.ts';
import type { Version } from '../layers/version.ts';
import { type Moment, OWN_SIGNALS, SIGNALS } from './signals.ts';

/** Filled by the renderer. */
const SIZES: string[] = ['resolution', 'prev_layer_resolution', 'backbuffer_resolution', 'video_resolution'];

/** A uniform that the performer sets, with its value now. */
export interface UserUniform {
  uniform: ActiveUniform;
  spec: UniformSpec;
  value: number[];
}

function entryOf<Value>(table: Record<string, Value>, name: string): Value | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

/** Decides where each uniform and texture of a layer gets its value from. */
export class LayerInputs {
  readonly controls: ControlState;
  readonly beatClock = new BeatClock();
  /** The audio uniforms, `beat` and `bpm`, as far as something drives them. */
  meters: Record<string, number[]> = {};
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
    this.controls.advance(clock);
    const heard = audio?.read(clock);
    const tempo = this.beatClock.read(clock, {
      external: this.controls.tempo(clock),
      detected: heard?.tempo,
    });
    this.meters = { ...heard?.values, ...(tempo && { beat: [tempo.beat], bpm: [tempo.bpm] }) };
  }

  valuesFor(version: Version, moment: Moment): Record<string, number[]> {
    const values: Record<string, number[]> = {};
    for (const uniform of version.use.uniforms) {
      const spec = entryOf(version.source.specs, uniform.name);
      const value = this.builtIn(version, uniform.name, moment) ?? this.controls.resolve(uniform, spec);
      if (value) values[uniform.name] = value;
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

  userUniforms(version: Version, moment: Moment): UserUniform[] {
    return version.use.uniforms
      .filter(({ name }) => !this.builtIn(version, name, moment))
      .map((uniform) => {
        const spec = entryOf(version.source.specs, uniform.name) ?? {};
        return { uniform, spec, value: this.controls.resolve(uniform, spec) ?? uniform.initial };
      });
  }

  private builtIn({ source }: Version, name: string, moment: Moment): number[] | undefined {
    if (entryOf(source.specs, name)?.own) return undefined;
    const signal = entryOf(source.signals, name);
    if (signal) return SIGNALS[signal](moment);
    return OWN_SIGNALS.get(name)?.(moment) ?? entryOf(this.meters, name) ?? this.controls.signal(name);
  }
}
