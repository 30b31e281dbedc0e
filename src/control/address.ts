import { entryOf } from '../entry.ts';
import { nearest } from '../nearest.ts';
import { isUniformName } from './names.ts';
import { LAYER_PARAMS, PARAMS, type Param, UNIFORM_PARAM } from './params.ts';

/** A place in the tree. Whether the show has that layer is for the engine to say. */
export interface Place {
  address: string;
  param: Param;
  /** The address of the layer that it is under. */
  layer?: string;
  uniform?: string;
}

const UNIFORMS = 'uniforms';
export const MAX_ADDRESS_LENGTH = 1024;

export const layerAddress = (name: string, scene?: string): string =>
  scene === undefined ? `layers/${name}` : `scenes/${scene}/layers/${name}`;
export const uniformAddress = (layer: string, name: string): string => `${layer}/${UNIFORMS}/${name}`;
export const lastPartOf = (address: string): string => address.slice(address.lastIndexOf('/') + 1);

/** How many of the parts name a layer. */
function layerDepth([first, , third]: string[]): number {
  if (first === 'layers') return 2;
  return first === 'scenes' && third === 'layers' ? 4 : 0;
}

/** The place that the first parts name, and how many of them it takes. */
export function placeAtStart(parts: string[]): { place: Place; depth: number } | undefined {
  const depth = layerDepth(parts);
  const [name = '', uniform = ''] = parts.slice(depth);
  const path = parts.slice(0, depth);
  if (path.some((part) => part === '' || part.includes('/'))) return undefined;
  const layer = depth > 0 ? path.join('/') : undefined;
  if (layer && layer.length > MAX_ADDRESS_LENGTH) return undefined;
  if (layer && name === UNIFORMS && isUniformName(uniform)) {
    const address = uniformAddress(layer, uniform);
    return { place: { address, param: UNIFORM_PARAM, layer, uniform }, depth: depth + 2 };
  }
  const param = entryOf(layer ? LAYER_PARAMS : PARAMS, name);
  return param && { place: { address: layer ? `${layer}/${name}` : name, param, layer }, depth: depth + 1 };
}

export function placeOf(address: string): Place | undefined {
  const parts = address.split('/');
  const found = placeAtStart(parts);
  return found?.depth === parts.length ? found.place : undefined;
}

/** The address that has the right form and is most like the start of these parts. */
export function nearestAddress(parts: string[]): string {
  const [first = '', second = 'NAME', ...rest] = parts;
  const root =
    nearest(first, [...Object.keys(PARAMS), ...(rest.length > 0 ? ['layers', 'scenes'] : [])]) ?? '';
  if (root !== 'layers' && root !== 'scenes') return root;
  const layer = root === 'layers' ? layerAddress(second) : layerAddress(rest[1] ?? 'NAME', second);
  const [name = '', uniform = ''] = root === 'layers' ? rest : rest.slice(2);
  const known = nearest(name, [...Object.keys(LAYER_PARAMS), UNIFORMS]);
  return known === UNIFORMS
    ? uniformAddress(layer, isUniformName(uniform) ? uniform : 'NAME')
    : `${layer}/${known}`;
}
