import type { BufferSpec, Geometry, Sampler } from '../../protocol/program.ts';
import { errorAt } from '../diagnostics.ts';
import { type SourceFile, sourceFile } from '../glsl/tokens.ts';
import {
  constant,
  type Dialect,
  type HostUniform,
  type HostUniforms,
  hostUniforms,
  type LayerPlan,
  NEAREST_CLAMP,
  named,
  type PassPlan,
  type Sketch,
  sampler2D,
  uniformNames,
  WEBGL_DEFINES,
} from './dialect.ts';
import {
  bufferOf,
  type Fields,
  fieldsOf,
  headerHasKey,
  identifier,
  parseJson,
  passesOf,
  placeInHeader,
  readHeader,
  textOf,
} from './header.ts';
import { importedPicture } from './pictures.ts';

const HEADER_KEYS =
  `PASSES IMPORTED audio midi camera keyboard gamepad glslify osc server pixelRatio frameskip
  vertexCount vertexMode soundLength fftSize`.split(/\s+/);
const DEFAULT_VERTICES = 3000;
const MAX_VERTICES = 10_000_000;
const MAX_SPEED = 100;
const PRIMITIVES: ReadonlyMap<unknown, Geometry['primitive']> = new Map([
  ['POINTS', 'points'],
  ['LINES', 'lines'],
  ['LINE_STRIP', 'line strip'],
  ['LINE_LOOP', 'line loop'],
  ['TRI_STRIP', 'triangle strip'],
  ['TRI_FAN', 'triangle fan'],
]);
const PLAIN_FRAGMENT = 'varying vec4 v_color;\nvoid main() { gl_FragColor = v_color; }';
const PICTURE_SAMPLER: Sampler = { filter: 'linear', wrap: 'repeat' };

const SHARED: HostUniforms = hostUniforms({
  mouseButtons: { type: 'vec3', signal: 'mouseButtons' },
  FRAMEINDEX: { type: 'int', signal: 'versionFrame' },
  midi: sampler2D(named('veda:midi'), NEAREST_CLAMP),
  note: sampler2D(named('veda:note'), NEAREST_CLAMP),
  key: sampler2D(named('veda:key'), NEAREST_CLAMP),
  camera: sampler2D(named('video')),
});

/** The project's settings, which stand beside the shader or in the working directory. */
function settingsFile({ file, sources }: Sketch): SourceFile | undefined {
  return sources.open(sources.beside(file, '.vedarc')) ?? sources.open('.vedarc');
}

function isVertexShader({ outline }: Sketch): boolean {
  return outline.words.has('gl_Position');
}

function speedOf({ SPEED }: Fields, from: SourceFile): number {
  const speed = Number(SPEED ?? 1);
  if (Math.abs(speed) <= MAX_SPEED) return speed;
  throw errorAt(placeInHeader(from, 'SPEED'), `SPEED must be a number from -${MAX_SPEED} to ${MAX_SPEED}`);
}

/** The file's header over the project's settings, and the uniforms for the pictures that they import. */
function readSettings(
  sketch: Sketch,
  notes: string[],
): { settings: Fields; imported: Map<string, HostUniform> } {
  const project = settingsFile(sketch);
  const parts: [SourceFile, Fields][] = [[sketch.file, readHeader(sketch.file)]];
  if (project?.tokens.length) {
    parts.unshift([
      project,
      fieldsOf(parseJson(project.text, { file: project, line: 1, column: 1 }, 'this file')),
    ]);
  }
  const imported = new Map<string, HostUniform>();
  for (const [from, { IMPORTED }] of parts) {
    for (const [name, entry] of Object.entries(fieldsOf(IMPORTED))) {
      const path = textOf(fieldsOf(entry).PATH);
      // A project imports pictures for all its shaders, and each one opened costs a decoder.
      if (!path || (from === project && !sketch.outline.words.has(name))) continue;
      const picture = importedPicture(identifier(name, from, 'a picture'), path, from, sketch.sources, notes);
      const speed = speedOf(fieldsOf(entry), from);
      const texture = picture.kind === 'file' && speed !== 1 ? { ...picture, speed } : picture;
      imported.set(name, sampler2D(texture, PICTURE_SAMPLER));
      imported.set(`${name}Size`, { type: 'vec2', binding: { kind: 'size', of: [texture] } });
    }
  }
  return { settings: Object.assign({}, ...parts.map(([, fields]) => fields)), imported };
}

/** A pass's own `vs` and `fs`. The open file stands in for both kinds as VEDA has it do. */
function stagesOf(pass: Fields, isLast: boolean, sketch: Sketch): Pick<PassPlan, 'vertex' | 'fragment'> {
  const { file, sources } = sketch;
  const open = (name: string | undefined): SourceFile | undefined => {
    const found = name === undefined ? undefined : sources.open(sources.beside(file, name));
    if (name && !found) throw errorAt(placeInHeader(file, name), `cannot find ${name} beside this file`);
    return found;
  };
  let [vertex, fragment] = [open(textOf(pass.VS)), open(textOf(pass.FS))];
  const takesOpenFile = isLast || (!vertex && !fragment);
  if (takesOpenFile && isVertexShader(sketch)) vertex ??= file;
  else if (takesOpenFile) fragment ??= file;
  return {
    vertex: vertex && { files: [vertex], defines: WEBGL_DEFINES },
    fragment: {
      files: [fragment ?? sourceFile(file.name, file.path, PLAIN_FRAGMENT)],
      defines: WEBGL_DEFINES,
    },
  };
}

export const veda: Dialect = {
  name: 'veda',
  shared: SHARED,

  recognises(sketch: Sketch): boolean {
    const { file, unit, outline } = sketch;
    const isOwn = (name: string): boolean => /^(mouseButtons|FRAMEINDEX|PASSINDEX)$/.test(name);
    const isOwnTexture = (name: string): boolean => SHARED.has(name) || /^(osc_|gamepad$)/.test(name);
    return (
      headerHasKey(file, HEADER_KEYS) ||
      uniformNames(sketch).some(isOwn) ||
      uniformNames(sketch, 'sampler2D').some(isOwnTexture) ||
      (isVertexShader(sketch) && outline.words.has('vertexId')) ||
      unit.files.some(({ text }) => /^\s*#\s*pragma glslify/m.test(text)) ||
      (outline.words.has('precision') && settingsFile(sketch) !== undefined)
    );
  },

  plan(sketch: Sketch): LayerPlan {
    const { file, sources } = sketch;
    const notes: string[] = [];
    const { settings, imported } = readSettings(sketch, notes);
    const count = Math.floor(Number(settings.vertexCount ?? DEFAULT_VERTICES));
    if (!(count >= 1 && count <= MAX_VERTICES)) {
      throw errorAt(placeInHeader(file, 'vertexCount'), `vertexCount must be from 1 to ${MAX_VERTICES}`);
    }
    const common = new Map([
      ...imported,
      ['backbuffer', sampler2D({ kind: 'self' }, NEAREST_CLAMP)],
      ['vertexCount', constant('float', count)],
      // VEDA gives every pass the size of the whole picture.
      ['resolution', { type: 'vec2', binding: { kind: 'size', of: [{ kind: 'self' }] } }],
    ]);
    for (const name of uniformNames(sketch, 'sampler2D')) {
      if (sources.context.textureNames.includes(name)) continue;
      if (name.startsWith('osc_')) common.set(name, sampler2D(named(`osc:${name}`), NEAREST_CLAMP));
      if (name === 'gamepad') notes.push('gamepads are not supported, so gamepad reads black.');
    }

    const described = passesOf(settings, file);
    const buffers = new Map<string, BufferSpec>();
    for (const pass of described) {
      if (pass.MODEL) throw errorAt(placeInHeader(file, 'MODEL'), '3D models are not supported');
      if (!textOf(pass.TARGET)) continue;
      const name = identifier(pass.TARGET, file, 'a target');
      buffers.set(name, bufferOf(pass, file, []));
      common.set(name, sampler2D({ kind: 'buffer', name }, NEAREST_CLAMP));
    }
    const primitive = PRIMITIVES.get(settings.vertexMode) ?? 'triangles';
    const passes = described.map((pass, index): PassPlan => {
      const stages = stagesOf(pass, index === described.length - 1, sketch);
      const blend = pass.BLEND === 'NO' ? undefined : pass.BLEND === 'ADD' ? 'add' : 'over';
      return {
        ...stages,
        geometry: stages.vertex && { primitive, count, blend },
        target: textOf(pass.TARGET),
        uniforms: new Map([...common, ['PASSINDEX', constant('int', index)]]),
      };
    });
    return { passes, buffers: Object.fromEntries(buffers), notes };
  },
};
