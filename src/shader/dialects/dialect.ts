import type {
  BufferSpec,
  Geometry,
  LayeredRef,
  SampledRef,
  Sampler,
  TextureRef,
  UniformBinding,
} from '../../protocol/program.ts';
import { declares, globalsWith, type Outline } from '../glsl/outline.ts';
import { type SourceFile, sourceFile, type Token } from '../glsl/tokens.ts';
import type { Unit } from '../preprocess.ts';
import type { Sources } from '../sources.ts';
import type { Diagnostic, Signal, UniformSpec } from '../types.ts';

/** A first reading of a file, made before its dialect is known. */
export interface Sketch {
  file: SourceFile;
  unit: Unit;
  outline: Outline;
  sources: Sources;
}

/** A uniform that a host gives its shaders. With no signal and no binding, it is set by its name. */
export interface HostUniform {
  /** As the host declares it, such as `vec3` or `float[4]`. */
  type: string;
  signal?: Signal;
  binding?: UniformBinding;
}

export type HostUniforms = ReadonlyMap<string, HostUniform>;

/** One shader of a pass, and what its host puts around it. */
export interface StagePlan {
  files: SourceFile[];
  defines?: Record<string, string>;
  /** Declarations to stand before the author's text. */
  prelude?: string;
  /** The body of `main`, where the host has its own. `COLOUR` is the output, `MAIN` the author's main. */
  main?: string;
  /** Varyings that the host declares, by name, with their types. */
  varyings?: Record<string, string>;
  rewrite?(tokens: Token[]): Token[];
}

export interface PassPlan {
  fragment: StagePlan;
  /** Without it, a triangle covers the picture. */
  vertex?: StagePlan;
  geometry?: Geometry;
  target?: string;
  /** The host's uniforms. One that a shader uses and does not declare is declared for it. */
  uniforms: HostUniforms;
}

export interface LayerPlan {
  passes: PassPlan[];
  buffers?: Record<string, BufferSpec>;
  specs?: Record<string, UniformSpec>;
  notes?: string[];
  /** Another plan that these errors from the driver suggest. */
  retry?(errors: Diagnostic[]): LayerPlan | undefined;
}

export interface Dialect {
  name: string;
  /** Uniforms whose names no other host uses, so that a file of any dialect may declare them. */
  shared?: HostUniforms;
  recognises(sketch: Sketch): boolean;
  /** Throws a SourceError for what cannot be played. */
  plan(sketch: Sketch): LayerPlan;
}

/** What a host that runs in a browser defines. */
export const WEBGL_DEFINES: Record<string, string> = { GL_ES: '1', GL_FRAGMENT_PRECISION_HIGH: '1' };

export const PASS_SIZE: UniformBinding = { kind: 'size', of: ['pass'] };
export const LINEAR_CLAMP: Sampler = { filter: 'linear', wrap: 'clamp' };
export const NEAREST_CLAMP: Sampler = { filter: 'nearest', wrap: 'clamp' };

export function named(name: string): TextureRef {
  return { kind: 'named', name };
}

/** By the type of sampler that reads them. */
export const LAYERED_KINDS: ReadonlyMap<string, LayeredRef['kind']> = new Map([
  ['samplerCube', 'cube'],
  ['sampler3D', 'volume'],
]);

type DialectReading = Pick<Extract<UniformBinding, { kind: 'texture' }>, 'sampler' | 'flip' | 'red'>;

/** Every host but glslr gives the camera upright, and ours has its top row first. */
export function samplerOf(texture: SampledRef, reading: DialectReading = {}): HostUniform {
  const flip = reading.flip || (texture.kind === 'named' && ['video', 'sony'].includes(texture.name));
  const [type = 'sampler2D'] = [...LAYERED_KINDS].find(([, kind]) => kind === texture.kind) ?? [];
  return { type, binding: { kind: 'texture', texture, ...reading, flip } };
}

export function sampler2D(texture: TextureRef, sampler?: Sampler, flip = false): HostUniform {
  return samplerOf(texture, { sampler, flip });
}

export function constant(type: string, ...value: number[]): HostUniform {
  return { type, binding: { kind: 'constant', value } };
}

export function hostUniforms(table: Record<string, HostUniform>): HostUniforms {
  return new Map(Object.entries(table));
}

/** The names of the uniforms that a file declares, or of those with one type. */
export function uniformNames({ outline }: Sketch, type?: string): string[] {
  return globalsWith(outline, 'uniform')
    .filter(({ declaration }) => type === undefined || declaration.type === type)
    .map(({ name }) => name.text);
}

/** Whether a file uses a name and leaves it to its host. A port keeps the names, but defines them itself. */
export function expects({ unit: { tokens }, outline }: Sketch, name: string): boolean {
  const declaresIt = ({ text }: Token, at: number): boolean =>
    text === name && /^(float|int|vec\d|sampler2D)$/.test(tokens[at - 1]?.text ?? '');
  if (!outline.words.has(name) || outline.macros.has(name)) return false;
  return !declares(outline, name) && !tokens.some(declaresIt);
}

/** A pass of our own. `body` has `uv`, `resolution` and the given uniforms, and writes `gl_FragColor`. */
export function builtInPass(body: string, table: Record<string, HostUniform>, target?: string): PassPlan {
  const file = sourceFile('', '', `void main() {${body}\n}`);
  const uniforms = hostUniforms({ ...table, resolution: { type: 'vec2', binding: PASS_SIZE } });
  return { fragment: { files: [file], varyings: { uv: 'vec2' } }, uniforms, target };
}

/** Shows a buffer whose alpha is data, and no part of the picture. */
export function opaquePass(name: string): PassPlan {
  const picture = sampler2D({ kind: 'buffer', name }, NEAREST_CLAMP);
  return builtInPass('gl_FragColor = vec4(texture(picture, uv).rgb, 1.0);', { picture });
}
