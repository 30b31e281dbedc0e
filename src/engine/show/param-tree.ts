import { type Place, placeOf, uniformAddress } from '../../control/address.ts';
import {
  LAYER_PARAMS,
  PARAMS,
  type Param,
  type ParamName,
  UNIFORM_PARAM,
  type Value,
  type ValueOf,
} from '../../control/params.ts';
import { type ControlState, initialOf } from '../../control/state.ts';
import type { UserUniform } from './inputs.ts';

type LayerParamName = keyof typeof LAYER_PARAMS;

/** One value of the tree. */
export interface Setting {
  address: string;
  param: Param;
  value: Value;
  initial: Value;
  /** When it was last set, if ever. What the show opened with has 0 or less. */
  since?: number;
  uniform?: UserUniform;
}

/** The present value at every address. A layer's uniforms are kept with the bare names, since the later wins. */
export class ParamTree {
  /** Rises whenever a value may have changed. */
  revision = 0;
  /** What bindings make of some values in this frame. It is drawn with, and never stored. */
  readonly modulated = new Map<string, Value | undefined>();
  private readonly values = new Map<string, { value: Value; since: number }>();

  /** `uniformsOf` gives those that the performer can set in the layer at that address. */
  constructor(
    private readonly controls: ControlState,
    private readonly uniformsOf: (layer: string) => UserUniform[],
    readonly isClip: (layer: string) => boolean,
  ) {}

  /** This and `ofLayer` give what is drawn with. The others give what was set. */
  get<Name extends ParamName>(name: Name): ValueOf<(typeof PARAMS)[Name]> {
    return this.shownAt(name, PARAMS[name]) as ValueOf<(typeof PARAMS)[Name]>;
  }

  ofLayer<Name extends LayerParamName>(layer: string, name: Name): ValueOf<(typeof LAYER_PARAMS)[Name]> {
    return this.shownAt(`${layer}/${name}`, LAYER_PARAMS[name], layer) as ValueOf<
      (typeof LAYER_PARAMS)[Name]
    >;
  }

  /** What it was set to, before any smoothing. */
  ofUniform(layer: string, uniform: UserUniform): number[] {
    const value = this.uniformSetting(layer, uniform).value as number[];
    return uniform.spec.widget === 'event' ? value.fill(0) : value;
  }

  /** Undefined for an action, and for a uniform that no running version has. */
  read({ address, param, layer, uniform }: Place): Value | undefined {
    if (layer === undefined || uniform === undefined) return this.valueAt(address, param, layer);
    const found = this.uniformsOf(layer).find((other) => other.uniform.name === uniform);
    return found && this.uniformSetting(layer, found).value;
  }

  /** When a value that is no uniform was last set, if ever. */
  since(address: string): number | undefined {
    return this.values.get(address)?.since;
  }

  /** Without a value, it goes back to its default. */
  write({ address, layer, uniform }: Place, value: Value | undefined, clock: number): void {
    this.revision++;
    if (layer !== undefined && uniform !== undefined)
      this.controls.setIn(layer, uniform, value as number[] | undefined, clock);
    else if (value === undefined) this.values.delete(address);
    else this.values.set(address, { value, since: clock });
  }

  /** The values under a layer or, without one, those at the top. */
  settings(layer?: string): Setting[] {
    const declared = Object.entries<Param>(layer === undefined ? PARAMS : LAYER_PARAMS).flatMap(
      ([name, param]): Setting[] => {
        const address = layer === undefined ? name : `${layer}/${name}`;
        const initial = this.initialOf(param, layer);
        if (initial === undefined || (param.clipOnly && !this.isClip(layer ?? ''))) return [];
        return [{ address, param, value: initial, initial, ...this.values.get(address) }];
      },
    );
    if (layer === undefined) return declared;
    const uniforms = this.uniformsOf(layer).filter(({ spec }) => spec.widget !== 'event');
    return [...declared, ...uniforms.map((uniform) => this.uniformSetting(layer, uniform))];
  }

  /** Forgets the values of the layers that have left the show. */
  keepLayers(addresses: Set<string>): void {
    this.controls.keepLayers(addresses);
    for (const address of this.values.keys()) {
      const layer = placeOf(address)?.layer;
      if (layer !== undefined && !addresses.has(layer)) this.values.delete(address);
    }
  }

  private shownAt(address: string, param: Param, layer?: string): Value | undefined {
    return this.modulated.get(address) ?? this.valueAt(address, param, layer);
  }

  private valueAt(address: string, param: Param, layer?: string): Value | undefined {
    return this.values.get(address)?.value ?? this.initialOf(param, layer);
  }

  private initialOf({ initial, clipInitial }: Param, layer = ''): Value | undefined {
    return clipInitial !== undefined && this.isClip(layer) ? clipInitial : initial;
  }

  private uniformSetting(layer: string, uniform: UserUniform): Setting {
    const set = this.controls.setting(uniform.uniform, uniform.spec, layer);
    const initial = initialOf(uniform.uniform, uniform.spec);
    const address = uniformAddress(layer, uniform.uniform.name);
    return { address, param: UNIFORM_PARAM, value: initial, initial, uniform, ...set };
  }
}
