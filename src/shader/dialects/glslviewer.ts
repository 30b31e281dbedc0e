import type { BufferSpec, Sampler, SizeExpression, TextureRef, VideoFact } from '../../protocol/program.ts';
import { trailingComment } from '../annotations.ts';
import { errorAt } from '../diagnostics.ts';
import { globalsWith } from '../glsl/outline.ts';
import type { SourceFile, Token } from '../glsl/tokens.ts';
import {
  type Dialect,
  expects,
  type HostUniform,
  type HostUniforms,
  hostUniforms,
  type LayerPlan,
  LINEAR_CLAMP,
  named,
  PASS_SIZE,
  type PassPlan,
  type Sketch,
  sampler2D,
  uniformNames,
} from './dialect.ts';
import { fillPasses } from './glslviewer-fill.ts';
import { floodPasses } from './glslviewer-flood.ts';
import { sceneSpecs } from './glslviewer-scene.ts';
import {
  defaultNote,
  defaultPicture,
  guessUse,
  importedPicture,
  pictureNamedIn,
  samplerIn,
  stock,
} from './pictures.ts';

/** The release whose behaviour we follow, as its GLSLVIEWER macro gives it. */
const VERSION = '352';
const MAX_BUFFERS = 32;
const OWN_NAME = /^u_(tex\d+(Resolution)?|buffer\d+|doubleBuffer\d+|pyramid\d+|flood\d+|scene)$/;
const PASS_MACRO = /^(BUFFER|DOUBLE_BUFFER|PYRAMID|FLOOD)_(\d+)$/;
/** In the order that they are drawn. */
const BUFFER_NAMES: ReadonlyMap<string, string> = new Map([
  ['BUFFER', 'u_buffer'],
  ['DOUBLE_BUFFER', 'u_doubleBuffer'],
  ['PYRAMID', 'u_pyramid'],
  ['FLOOD', 'u_flood'],
]);

/** By what follows a picture's name. */
const VIDEO_FACTS: Record<string, VideoFact> = {
  Time: 'time',
  Duration: 'duration',
  Fps: 'fps',
  CurrentFrame: 'currentFrame',
  TotalFrames: 'totalFrames',
};

/** What its default vertex shader hands on. A material may declare them only when there is a model. */
const VARYINGS = { v_position: 'vec4', v_color: 'vec4', v_normal: 'vec3', v_texcoord: 'vec2' };

const SHARED: HostUniforms = hostUniforms({
  u_time: { type: 'float', signal: 'time' },
  u_delta: { type: 'float', signal: 'delta' },
  u_frame: { type: 'int', signal: 'frame' },
  u_date: { type: 'vec4', signal: 'date' },
  u_mouse: { type: 'vec2', signal: 'mousePixels' },
  u_resolution: { type: 'vec2', binding: PASS_SIZE },
  u_pixelDensity: { type: 'float', signal: 'pixelDensity' },
});

/** The preview panes of some editors declare these for the author. */
function expectedUniforms(sketch: Sketch): [string, HostUniform][] {
  return [...SHARED].filter(([name]) => expects(sketch, name));
}

/** The macros that a file's conditions ask about, which is how glslViewer finds its passes. */
function testedMacros(files: SourceFile[]): Map<string, Token> {
  const conditions = files.flatMap(({ tokens }) =>
    tokens.filter(({ text, parts }) => parts && /^(el)?if/.test(text)),
  );
  return new Map(
    conditions.flatMap(({ parts = [] }) => parts.map((part): [string, Token] => [part.text, part])),
  );
}

/** Reads `uniform sampler2D u_buffer0; // 512x512`, or `// 0.5`, wherever it stands. */
function bufferSpec(name: string, files: SourceFile[]): BufferSpec {
  const declaration = new RegExp(
    String.raw`^[ \t]*uniform\s+sampler2D\s+${name}\s*;[ \t]*//[ \t]*(?:(\d+) ?x ?(\d+)|(\d*\.\d+|\d+\.?)[ \t]*$)`,
    'm',
  );
  const [, width, height, scale] = files.map(({ text }) => declaration.exec(text)).find(Boolean) ?? [];
  const side = (pixels: string | undefined, variable: string): SizeExpression | undefined => {
    if (Number(scale) > 0) return { operator: '*', args: [{ variable }, Number(scale)] };
    return pixels ? Number(pixels) : undefined;
  };
  return { format: 'RGBA32F', width: side(width, 'WIDTH'), height: side(height, 'HEIGHT') };
}

/** The pictures that the shader reads, each with the uniforms that describe it. */
function pictureUniforms(
  { file, unit, outline, sources }: Sketch,
  notes: string[],
): Map<string, HostUniform> {
  const pictures = new Map<string, TextureRef>(
    sources.context.textureNames.map((name) => [name, named(name)]),
  );
  const samplers = new Map<string, Sampler>();
  for (const variable of globalsWith(outline, 'uniform')) {
    const name = variable.name.text;
    const comment =
      variable.declaration.type === 'sampler2D' ? trailingComment(variable, unit.tokens).trim() : '';
    const path = pictureNamedIn(comment, file, sources);
    if (!path) continue;
    pictures.set(name, importedPicture(name, path, file, sources, notes));
    samplers.set(name, { filter: 'linear', wrap: 'repeat', ...samplerIn(comment.slice(path.length)) });
  }
  // Every branch counts here, since each is some pass's.
  const tokens = unit.files.flatMap((source) => source.tokens);
  const mentioned = tokens.filter(({ text }) => /^u_tex\d+$/.test(text)).map(({ text }) => text);
  const read = new Set(
    mentioned.filter((name, index) => mentioned.indexOf(name) < index && !pictures.has(name)),
  );
  for (const [index, name] of [...read].sort().entries()) {
    const other = index === 0 ? defaultPicture(sources) : stock('clouds');
    const audio = { texture: named('glslviewer:audio'), description: 'the audio' };
    const choice = guessUse(name, tokens) === 'audio' ? audio : other;
    pictures.set(name, choice.texture);
    notes.push(defaultNote(name, choice));
  }
  // A picture whose name lacks the prefix leaves `NAMEDuration` and the like to the author.
  const mayBeVideo = (name: string, { kind }: TextureRef): boolean =>
    name.startsWith('u_') && (kind === 'file' || sources.context.textureNames.includes(name));
  return new Map(
    [...pictures].flatMap(([name, texture]): [string, HostUniform][] => [
      [name, sampler2D(texture, samplers.get(name))],
      [`${name}Resolution`, { type: 'vec2', binding: { kind: 'size', of: [texture] } }],
      [`${name}Time`, { type: 'float', signal: 'time' }],
      ...Object.entries(mayBeVideo(name, texture) ? VIDEO_FACTS : {}).map(
        ([suffix, fact]): [string, HostUniform] => [
          name + suffix,
          { type: 'float', binding: { kind: 'video', of: texture, fact } },
        ],
      ),
    ]),
  );
}

/** glslViewer, and the Book of Shaders, which uses a few of its names. */
export const glslviewer: Dialect = {
  name: 'glslviewer',
  shared: SHARED,

  recognises: (sketch: Sketch): boolean =>
    uniformNames(sketch).some((name) => SHARED.has(name) || OWN_NAME.test(name)) ||
    sketch.outline.words.has('v_texcoord') ||
    expectedUniforms(sketch).length > 0,

  plan(sketch: Sketch): LayerPlan {
    const { file, unit } = sketch;
    const tested = testedMacros(unit.files);
    const notes: string[] = [];
    const uniforms = new Map([...expectedUniforms(sketch), ...pictureUniforms(sketch, notes)]);
    const buffers: Record<string, BufferSpec> = {};
    const passes: PassPlan[] = [];
    const passOf = (macro: string | undefined): PassPlan => {
      const defines = { GLSLVIEWER: VERSION, ...(macro ? { [macro]: '1' } : {}) };
      return { fragment: { files: [file], defines, varyings: VARYINGS }, uniforms };
    };
    const floodStep = tested.has('FLOOD_ALGORITHM') ? passOf('FLOOD_ALGORITHM') : undefined;
    const addPass = (macro: string | undefined, target: string | undefined): void => {
      passes.push({ ...passOf(macro), target });
      if (!target) return;
      buffers[target] = bufferSpec(target, unit.files);
      uniforms.set(target, sampler2D({ kind: 'buffer', name: target }, LINEAR_CLAMP));
    };

    for (const [macro, place] of tested) {
      const [, , number] = PASS_MACRO.exec(macro) ?? [];
      if (Number(number) >= MAX_BUFFERS)
        throw errorAt(place, `buffers are numbered from 0 to ${MAX_BUFFERS - 1}`);
    }
    for (const [kind, prefix] of BUFFER_NAMES) {
      for (let number = 0; number < MAX_BUFFERS; number++) {
        if (!tested.has(`${kind}_${number}`)) continue;
        addPass(`${kind}_${number}`, prefix + number);
        if (kind === 'PYRAMID') passes.push(...fillPasses(prefix + number, buffers));
        if (kind === 'FLOOD') passes.push(...floodPasses(prefix + number, floodStep));
      }
    }
    addPass(undefined, tested.has('POSTPROCESSING') ? 'u_scene' : undefined);
    if (tested.has('POSTPROCESSING')) addPass('POSTPROCESSING', undefined);
    if (
      [...tested.keys()].some((macro) => macro.startsWith('MODEL_VERTEX')) &&
      sketch.outline.words.has('v_normal')
    ) {
      notes.push('3D models are not supported, so this material is drawn on a flat picture.');
    }
    // Only a double buffer can read itself.
    for (const pass of passes) {
      if (pass.target?.startsWith('u_buffer'))
        pass.uniforms = new Map([...uniforms].filter(([name]) => name !== pass.target));
    }
    return { passes, buffers, notes, specs: sceneSpecs(sketch.outline) };
  },
};
