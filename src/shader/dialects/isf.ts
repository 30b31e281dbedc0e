import { basename, extname } from 'node:path';
import type { BufferSpec, Geometry } from '../../protocol/program.ts';
import { generated, type SourceFile, type Token } from '../glsl/tokens.ts';
import {
  constant,
  type Dialect,
  expects,
  type HostUniforms,
  hostUniforms,
  type LayerPlan,
  LINEAR_CLAMP,
  PASS_SIZE,
  type PassPlan,
  type Sketch,
  type StagePlan,
  sampler2D,
  samplerOf,
} from './dialect.ts';
import {
  bufferOf,
  type Fields,
  fieldsOf,
  headerComment,
  headerHasKey,
  identifier,
  isOn,
  listOf,
  passesOf,
  readHeader,
  textOf,
  withCapitalKeys,
} from './header.ts';
import { readInputs } from './isf-inputs.ts';
import { cubeOfFiles, defaultLayered, importedPicture } from './pictures.ts';

const HEADER_KEYS = ['INPUTS', 'ISFVSN', 'CATEGORIES', 'CREDIT', 'DESCRIPTION', 'PERSISTENT_BUFFERS'];
const OWN_WORDS = ['isf_FragNormCoord', 'vv_FragNormCoord', 'IMG_PIXEL', 'IMG_NORM_PIXEL', 'IMG_THIS_PIXEL'];

const UNIFORMS: HostUniforms = hostUniforms({
  TIME: { type: 'float', signal: 'time' },
  TIMEDELTA: { type: 'float', signal: 'delta' },
  FRAMEINDEX: { type: 'int', signal: 'layerFrame' },
  DATE: { type: 'vec4', signal: 'calendarDate' },
  RENDERSIZE: { type: 'vec2', binding: PASS_SIZE },
});

const FUNCTIONS = `vec2 IMG_SIZE(sampler2D image) { return vec2(textureSize(image, 0)); }
vec4 IMG_NORM_PIXEL(sampler2D image, vec2 at) { return textureLod(image, at, 0.0); }
vec4 IMG_PIXEL(sampler2D image, vec2 at) { return textureLod(image, at / IMG_SIZE(image), 0.0); }
vec4 IMG_NORM_PIXEL(sampler2D image, vec2 at, float bias) { return IMG_NORM_PIXEL(image, at); }
vec4 IMG_PIXEL(sampler2D image, vec2 at, float bias) { return IMG_PIXEL(image, at); }
#define IMG_THIS_NORM_PIXEL(image) IMG_NORM_PIXEL(image, isf_FragNormCoord)
#define IMG_THIS_PIXEL(image) IMG_NORM_PIXEL(image, isf_FragNormCoord)
#define vv_FragNormCoord isf_FragNormCoord
`;

/** A companion shader works on each corner, so it gets the four corners that it expects. */
const QUAD: Geometry = { primitive: 'triangle strip', count: 4 };
const VERTEX_FUNCTIONS = `void isf_vertShaderInit() {
  isf_FragNormCoord = vec2(gl_VertexID & 1, gl_VertexID >> 1);
  gl_Position = vec4(isf_FragNormCoord * 2.0 - 1.0, 0.0, 1.0);
}
#define vv_vertShaderInit isf_vertShaderInit
#define ftransform() gl_Position
`;

/** Names that the first ISF hosts made up for each image, and that shaders came to use. */
function withImageFacts(tokens: Token[]): Token[] {
  return tokens.flatMap((token): Token[] => {
    if (token.parts) return [{ ...token, parts: withImageFacts(token.parts) }];
    const [, image, fact] = /^_(\w+)_(imgRect|imgSize|flip)$/.exec(token.text) ?? [];
    if (!fact) return [token];
    if (fact === 'flip') return generated('false');
    return generated(fact === 'imgRect' ? `vec4(0.0, 0.0, IMG_SIZE(${image}))` : `IMG_SIZE(${image})`);
  });
}

/** ISF 2 keys a collection by name, and ISF 1 lists it. */
function namedEntries(value: unknown): [unknown, Fields][] {
  const listed = listOf(value).map((entry): [unknown, Fields] => [
    fieldsOf(entry).NAME ?? entry,
    fieldsOf(entry),
  ]);
  const keyed = Object.entries(fieldsOf(value)).map(([name, entry]): [unknown, Fields] => [
    name,
    withCapitalKeys(entry),
  ]);
  return [...listed, ...keyed];
}

function targetsOf(header: Fields, file: SourceFile, inputs: string[]): Map<string, BufferSpec> {
  const described = new Map<string, Fields>();
  for (const [name, entry] of namedEntries(header.PERSISTENT_BUFFERS)) {
    described.set(identifier(name, file, 'a buffer'), { ...entry, PERSISTENT: true });
  }
  for (const pass of passesOf(header, file).filter(({ TARGET }) => textOf(TARGET))) {
    const name = identifier(pass.TARGET, file, 'a target');
    described.set(name, { ...pass, ...described.get(name) });
  }
  return new Map(
    [...described].map(([name, fields]) => [
      name,
      {
        ...bufferOf(fields, file, inputs),
        transient: !isOn(fields.PERSISTENT),
        retains: isOn(fields.PERSISTENT),
      },
    ]),
  );
}

function companionOf({ file, sources }: Sketch): SourceFile | undefined {
  const stem = basename(file.name, extname(file.name));
  return (
    sources.open(sources.beside(file, `${stem}.vs`)) ?? sources.open(sources.beside(file, `${stem}.vert`))
  );
}

/** The Interactive Shader Format, versions 1 and 2. */
export const isf: Dialect = {
  name: 'isf',

  recognises(sketch: Sketch): boolean {
    const { file } = sketch;
    const isExpected = (word: string): boolean => expects(sketch, word);
    const hasHeader = headerComment(file) !== undefined;
    return (
      headerHasKey(file, HEADER_KEYS) ||
      [...OWN_WORDS, 'RENDERSIZE'].some(isExpected) ||
      (hasHeader && [...UNIFORMS.keys(), 'PASSINDEX'].some(isExpected))
    );
  },

  plan(sketch: Sketch): LayerPlan {
    const { file, sources } = sketch;
    const header = readHeader(file);
    const { uniforms, specs, notes, ...inputs } = readInputs(header, sketch);
    for (const [key, { PATH, TYPE }] of namedEntries(header.IMPORTED)) {
      const name = identifier(key, file, 'a picture');
      if (TYPE === 'cube') {
        const faces = listOf(PATH).flatMap((path) => textOf(path) ?? []);
        const cube = sources.context.textureNames.includes(name)
          ? undefined
          : cubeOfFiles(faces, file, sources);
        uniforms.set(name, cube ? samplerOf(cube) : defaultLayered('cube', name, sources, notes));
        continue;
      }
      uniforms.set(
        name,
        sampler2D(importedPicture(name, textOf(PATH) ?? '', file, sources, notes), LINEAR_CLAMP),
      );
    }
    const targets = targetsOf(header, file, Object.keys(specs));
    for (const name of targets.keys()) uniforms.set(name, sampler2D({ kind: 'buffer', name }, LINEAR_CLAMP));

    const companion = companionOf(sketch);
    const fragment: StagePlan = {
      files: [file],
      rewrite: withImageFacts,
      prelude: FUNCTIONS,
      varyings: { isf_FragNormCoord: 'vec2' },
    };
    const vertex: StagePlan | undefined = companion && {
      files: [companion],
      rewrite: withImageFacts,
      prelude: FUNCTIONS + VERTEX_FUNCTIONS,
      varyings: fragment.varyings,
      main: 'isf_vertShaderInit(); MAIN();',
    };
    const passes = passesOf(header, file).map(
      ({ TARGET }, index): PassPlan => ({
        fragment,
        vertex,
        geometry: vertex && QUAD,
        target: textOf(TARGET),
        uniforms: new Map([...UNIFORMS, ['PASSINDEX', constant('int', index)], ...uniforms]),
      }),
    );
    const buffers = { ...inputs.buffers, ...Object.fromEntries(targets) };
    return { passes: [...inputs.passes, ...passes], buffers, specs, notes };
  },
};
