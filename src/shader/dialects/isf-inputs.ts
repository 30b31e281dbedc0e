import { errorAt } from '../diagnostics.ts';
import type { UniformSpec } from '../types.ts';
import {
  builtInPass,
  type HostUniform,
  type LayerPlan,
  LINEAR_CLAMP,
  named,
  type Sketch,
  sampler2D,
} from './dialect.ts';
import { type Fields, identifier, isOn, listOf, placeInHeader, textOf, withCapitalKeys } from './header.ts';
import { defaultLayered, defaultNote, defaultPicture, stock } from './pictures.ts';

/** What a header's INPUTS add to a layer. */
export interface Inputs extends Required<Omit<LayerPlan, 'retry'>> {
  uniforms: Map<string, HostUniform>;
}

const AUDIO_TEXTURES: ReadonlyMap<string, string> = new Map([
  ['audio', 'isf:audio'],
  ['audiofft', 'isf:fft'],
]);

const STRETCH = 'gl_FragColor = texture(picture, uv);';

/** Each texel is the mean of those that it stands for. */
const NARROW = `
  int count = max(1, textureSize(whole, 0).x / int(resolution.x));
  vec4 sum = vec4(0.0);
  for (int i = 0; i < count; i++) {
    sum += texture(whole, vec2((floor(gl_FragCoord.x) + (float(i) + 0.5) / float(count)) / resolution.x, uv.y));
  }
  gl_FragColor = sum / float(count);`;

function numbersOf(value: unknown): number[] {
  const parts = Array.isArray(value) ? value : [value];
  return parts.map((part) => (typeof part === 'object' ? Number.NaN : Number(part))).filter(Number.isFinite);
}

function rangeOf({ MIN, MAX }: Fields): UniformSpec['range'] {
  const [min, max] = [Math.min(...numbersOf(MIN)), Math.max(...numbersOf(MAX))];
  return Number.isFinite(max - min) && min !== max ? { min, max } : undefined;
}

function floatSpec(input: Fields): UniformSpec {
  const [given] = numbersOf(input.DEFAULT);
  const range =
    rangeOf(input) ?? (given === undefined || (given >= 0 && given <= 1) ? { min: 0, max: 1 } : undefined);
  return { range, initial: [given ?? (range ? (range.min + range.max) / 2 : 0)] };
}

function longSpec(input: Fields): UniformSpec {
  const labels = listOf(input.LABELS);
  const choices = numbersOf(input.VALUES).map((value, index) => ({
    value,
    label: textOf(labels[index]) ?? `${value}`,
  }));
  const range = rangeOf(input) ?? rangeOf({ MIN: input.VALUES, MAX: input.VALUES });
  const initial = [numbersOf(input.DEFAULT)[0] ?? choices[0]?.value ?? range?.min ?? 0];
  return choices.length > 0 ? { initial, range, widget: 'choice', choices } : { initial, range };
}

function padded(value: unknown, fallback: number[]): number[] {
  const given = numbersOf(value);
  return fallback.map((part, index) => given[index] ?? part);
}

const VALUE_TYPES: ReadonlyMap<string, [glsl: string, spec: (input: Fields) => UniformSpec]> = new Map(
  Object.entries<[string, (input: Fields) => UniformSpec]>({
    float: ['float', floatSpec],
    long: ['int', longSpec],
    int: ['int', longSpec],
    bool: ['bool', ({ DEFAULT }) => ({ widget: 'toggle', initial: [Number(isOn(DEFAULT))] })],
    event: ['bool', () => ({ widget: 'event', initial: [0] })],
    color: ['vec4', ({ DEFAULT }) => ({ widget: 'colour', initial: padded(DEFAULT, [0, 0, 0, 1]) })],
    point2d: ['vec2', (input) => ({ range: rangeOf(input), initial: padded(input.DEFAULT, [0, 0]) })],
  }),
);

function addImage(name: string, isMain: boolean, { sources }: Sketch, inputs: Inputs): void {
  const { textureNames, hasInput, isTransition } = sources.context;
  if (isTransition && (name === 'startImage' || name === 'endImage')) {
    inputs.uniforms.set(name, sampler2D(named(name), LINEAR_CLAMP));
    return;
  }
  const isBound = textureNames.includes(name) || (isMain && hasInput);
  const standIn = isMain ? defaultPicture(sources) : name === 'endImage' && stock('bricks');
  if (isBound || !standIn) {
    const texture = named(isBound && !textureNames.includes(name) ? 'prev_layer' : name);
    inputs.uniforms.set(name, sampler2D(texture, LINEAR_CLAMP));
    if (!isBound) inputs.notes.push(defaultNote(name, { texture, description: 'black' }));
    return;
  }
  // Filters count on a picture as large as their own, so the camera or a stand-in is stretched to that.
  inputs.buffers[name] = { format: 'RGBA8888' };
  inputs.passes.push(builtInPass(STRETCH, { picture: sampler2D(standIn.texture, LINEAR_CLAMP) }, name));
  inputs.uniforms.set(name, sampler2D({ kind: 'buffer', name }, LINEAR_CLAMP));
  inputs.notes.push(defaultNote(name, standIn));
}

function addAudio(name: string, texture: string, { MAX }: Fields, inputs: Inputs): void {
  const whole = sampler2D(named(texture), LINEAR_CLAMP);
  const [width = 0] = numbersOf(MAX);
  inputs.uniforms.set(name, width >= 1 ? sampler2D({ kind: 'buffer', name }, LINEAR_CLAMP) : whole);
  if (width < 1) return;
  inputs.buffers[name] = { format: 'RGBA32F', width, height: 1 };
  inputs.passes.push(builtInPass(NARROW, { whole }, name));
}

export function readInputs(header: Fields, sketch: Sketch): Inputs {
  const { file } = sketch;
  const inputs: Inputs = { uniforms: new Map(), specs: {}, buffers: {}, passes: [], notes: [] };
  const described = listOf(header.INPUTS).map(withCapitalKeys);
  const images = described.filter(({ TYPE }) => TYPE === 'image').map(({ NAME }) => NAME);
  const mainImage = images.find((name) => name === 'inputImage' || name === 'startImage') ?? images[0];
  for (const input of described) {
    const name = identifier(input.NAME, file, 'an input');
    const type = textOf(input.TYPE)?.toLowerCase() ?? '';
    const [glsl, describe] = VALUE_TYPES.get(type) ?? [];
    const audio = AUDIO_TEXTURES.get(type);
    if (glsl && describe) {
      inputs.uniforms.set(name, { type: glsl, binding: { kind: 'input' } });
      inputs.specs[name] = { ...describe(input), label: textOf(input.LABEL), own: true };
    } else if (type === 'image') addImage(name, name === mainImage, sketch, inputs);
    else if (type === 'cube')
      inputs.uniforms.set(name, defaultLayered('cube', name, sketch.sources, inputs.notes));
    else if (audio) addAudio(name, audio, input, inputs);
    else {
      const known = 'The types are event, bool, long, float, point2D, color, image, cube, audio and audioFFT';
      throw errorAt(placeInHeader(file, `"${name}"`), `the input ${name} has no known TYPE. ${known}`);
    }
  }
  return inputs;
}
