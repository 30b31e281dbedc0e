import { AUDIO_UNIFORMS, NEW_AUDIO_UNIFORMS } from '../audio/analysis/names.ts';
import { bundled } from '../paths.ts';
import type { SampledRef } from '../protocol/program.ts';
import type { HostUniform } from '../shader/dialects/dialect.ts';
import { DIALECTS } from '../shader/dialects/index.ts';
import { twigl } from '../shader/dialects/twigl.ts';
import { LIBRARY } from '../shader/dialects/twigl-library.ts';
import { sourceFile } from '../shader/glsl/tokens.ts';
import type { Sources } from '../shader/sources.ts';
import type { Scope } from './scope.ts';
import { type Name, namesIn } from './symbols.ts';
import { orNothing } from './workspace.ts';

/** A uniform that Glisten fills. */
export interface BuiltInUniform {
  /** Such as `vec3` or `float[4]`. */
  type: string;
  comment: string;
  /** Glisten's own, the file's dialect's, or another dialect's that any file may declare. */
  from: 'glisten' | 'dialect' | 'other';
}

/** Most of those of the sound are read from the include that declares them. */
const OWN: [name: string, type: string, comment: string][] = [
  ['time', 'float', 'Seconds since the start.'],
  ['frame', 'int', 'Frames drawn, from 0. It may also be a float.'],
  ['resolution', 'vec2', 'The size of the picture being drawn, in pixels.'],
  ['mouse', 'vec2', 'The pointer, from 0 to 1 across the window, with y up.'],
  ['rand', 'float', 'From 0 to 1, new each frame. It may also be a vector.'],
  ['prev_layer', 'sampler2D', 'The layer before, in this frame.'],
  ['backbuffer', 'sampler2D', 'The final picture of the frame before, with --backbuffer.'],
  ['video', 'sampler2D', 'The camera, with its top row at v = 0.'],
  ['sony', 'sampler2D', 'The Sony camera, with its top row at v = 0.'],
  ['bar', 'float', 'Bars elapsed, so fract(bar) is the phase.'],
  ['breakdown', 'float', "From 0 to 1 while the beat's lows are away."],
  ['drop', 'float', '1 when the lows return after a breakdown, then falling.'],
  ['cc', 'float[128]', 'MIDI controllers, from 0 to 1.'],
  ['notes', 'float[128]', 'The velocities of held MIDI notes, from 0 to 1.'],
  ['orca', 'vec4[36]', 'For each ORCA channel: envelope, note number, velocity, count of triggers.'],
  ['tidal', 'vec4[16]', 'The trigger of each Tidal orbit.'],
];

const SIGNAL_HELP: Record<string, string> = {
  time: 'Seconds since the start.',
  channelTimes: 'The time, once for each channel.',
  delta: 'Seconds since the frame before.',
  frameRate: 'Frames a second.',
  frame: 'Frames drawn, from 0.',
  frameCount: 'Frames drawn.',
  layerFrame: "Frames since the layer's buffers were last empty.",
  versionFrame: 'Frames since this version went on stage.',
  date: 'Year, month from 0, day, and seconds since midnight.',
  calendarDate: 'Year, month from 1, day, and seconds since midnight.',
  mouse: 'The pointer, from 0 to 1.',
  mousePixels: 'The pointer, in pixels.',
  mouseDrag: 'In pixels: xy is where the pointer was dragged to, and zw where it was pressed.',
  mouseButtons: 'The mouse buttons that are held.',
  pixelDensity: 'Pixels for each point of the screen.',
  aspect: '(width / height, 1).',
};

function describeTexture(texture: SampledRef | 'pass'): string {
  if (texture === 'pass') return 'the picture being drawn';
  if ('of' in texture) return `a ${texture.kind} texture`;
  if (texture.kind === 'self') return "this layer's frame before";
  return texture.kind === 'file' ? texture.path : texture.name || 'a picture';
}

function describe({ signal, binding }: HostUniform): string {
  if (signal) return SIGNAL_HELP[signal] ?? '';
  if (binding?.kind === 'texture') return `Reads ${describeTexture(binding.texture)}.`;
  if (binding?.kind !== 'size') return '';
  return `The size of ${binding.of.length > 1 ? 'each channel' : binding.of.map(describeTexture)}, in pixels.`;
}

let own: Map<string, BuiltInUniform> | undefined;

function ownUniforms(sources: Sources): Map<string, BuiltInUniform> {
  const heard = [...AUDIO_UNIFORMS, ...NEW_AUDIO_UNIFORMS];
  // A later row replaces an earlier one.
  const rows: typeof OWN = [
    ...heard.map((name): (typeof OWN)[0] => [name, 'float', 'Follows --audio.']),
    ...OWN,
  ];
  const audio = orNothing(() => sources.open(bundled('includes', 'audio.glsl')));
  for (const { name, kind, detail, comment } of audio ? namesIn(audio) : []) {
    const [, type, length = ''] = /^uniform (\w+) \w+(\[\d+\])?/.exec(detail) ?? [];
    if (kind === 'uniform') rows.push([name, type + length, comment]);
  }
  for (const [name, type] of OWN) {
    if (type === 'sampler2D') rows.push([`${name}_resolution`, 'vec2', `The size of ${name}, in pixels.`]);
  }
  for (const name of sources.context.textureNames) {
    rows.push(
      [name, 'sampler2D', 'Given with --texture.'],
      [`${name}_resolution`, 'vec2', `The size of ${name}.`],
    );
  }
  return new Map(rows.map(([name, type, comment]) => [name, { type, comment, from: 'glisten' }]));
}

export function builtInUniforms({ sources, dialect, plan, file }: Scope): Map<string, BuiltInUniform> {
  own ??= ownUniforms(sources);
  const uniforms = new Map<string, BuiltInUniform>();
  const add = (table: Iterable<[string, HostUniform]> = [], from: BuiltInUniform['from']): void => {
    for (const [name, host] of table) {
      const { label, range } = plan?.specs?.[name] ?? {};
      const comment =
        describe(host) || [label, range && `${range.min}..${range.max}`].filter(Boolean).join(', ');
      uniforms.set(name, { type: host.type, comment, from });
    }
  };
  for (const { shared } of DIALECTS) add(shared, 'other');
  for (const [name, uniform] of own) uniforms.set(name, uniform);
  add(dialect?.shared, 'dialect');
  // The file's own pass comes last, as a channel reads something else in each.
  const passes = plan?.passes ?? [];
  const ownPass = passes.filter(({ fragment }) => fragment.files.includes(file));
  for (const pass of [...passes, ...ownPass]) add(pass.uniforms, 'dialect');
  return uniforms;
}

export function declarationOf(name: string, type: string): string {
  return `uniform ${type.replace(/^(\w+)(.*)/, `$1 ${name}$2`)}`;
}

/** What Glisten and the file's dialect give it: uniforms, varyings, functions and macros. */
export function hostNames(scope: Scope): Name[] {
  const passes = scope.plan?.passes ?? [];
  const comment = `Given to every ${scope.dialect?.name} shader.`;
  const names: Name[] = [];
  for (const [name, { type, comment, from }] of builtInUniforms(scope)) {
    const needsDeclaring = !passes.some(({ uniforms }) => uniforms.has(name));
    const isForeign = from === 'other' && !scope.file.text.includes(name);
    if (!isForeign)
      names.push({ name, kind: 'uniform', detail: declarationOf(name, type), comment, needsDeclaring });
  }
  // twigl's prelude holds only the functions that are already in use.
  const preludes = scope.dialect === twigl ? LIBRARY.map(([, code]) => code) : [];
  for (const stage of new Set(passes.flatMap(({ fragment, vertex }) => [fragment, vertex ?? fragment]))) {
    for (const [name, type] of Object.entries(stage.varyings ?? {})) {
      names.push({ name, kind: 'variable', detail: `in ${type} ${name}`, comment });
    }
    preludes.push(stage.prelude ?? '');
  }
  const given = namesIn(sourceFile('', '', preludes.join('\n')));
  names.push(...given.map((name) => ({ ...name, comment, place: undefined })));
  return names.filter(({ name }) => !name.startsWith('glisten_'));
}
