import type { BufferSpec } from '../../../protocol/program.ts';
import { declares, hasMain, outlineOf } from '../../glsl/outline.ts';
import { generated, renameWords, type Token } from '../../glsl/tokens.ts';
import { preprocess } from '../../preprocess.ts';
import type { Sources } from '../../sources.ts';
import type { Diagnostic } from '../../types.ts';
import {
  constant,
  type HostUniforms,
  hostUniforms,
  type LayerPlan,
  NEAREST_CLAMP,
  PASS_SIZE,
  type PassPlan,
  sampler2D,
  WEBGL_DEFINES,
} from '../dialect.ts';
import { learnShapes, type Shapes } from './directions.ts';
import { channelUniform, chooseChannel, type PassScope } from './inputs.ts';
import { bufferOf, CUBE, IMAGE, type Toy } from './tabs.ts';
import { asUniform, KEYS_BUFFER, keyboardPass, keyboardPrelude, sliderSpecs } from './vscode.ts';

export const UNIFORMS: HostUniforms = hostUniforms({
  iResolution: { type: 'vec3', binding: PASS_SIZE },
  iTime: { type: 'float', signal: 'time' },
  iGlobalTime: { type: 'float', signal: 'time' },
  iTimeDelta: { type: 'float', signal: 'frameTime' },
  iFrameRate: { type: 'float', signal: 'frameRate' },
  iFrame: { type: 'int', signal: 'layerFrame' },
  iMouse: { type: 'vec4', signal: 'mouseDrag' },
  iDate: { type: 'vec4', signal: 'date' },
  iSampleRate: constant('float', 44100),
  iChannelTime: { type: 'float[4]', signal: 'channelTimes' },
});

const DEFINES = { ...WEBGL_DEFINES, HW_PERFORMANCE: '1' };
const CHANNELS = [0, 1, 2, 3];
/** VS Code's Shader Toy has ten. */
const ALL_CHANNELS = [...CHANNELS, 4, 5, 6, 7, 8, 9];
const CUBE_SIDE = 1024;

const BUFFER: BufferSpec = { format: 'RGBA32F', anchored: true, retains: true };
const CUBE_BUFFER: BufferSpec = { format: 'RGBA16F', width: CUBE_SIDE, height: 6 * CUBE_SIDE, retains: true };

/** The author's macros still hold in these, so they use no short name such as `xy` or `a`. */
const IMAGE_CALL = `vec4 glisten_colour = vec4(0.0);
  vec2 glisten_coord = vec2(gl_FragCoord);
  mainImage(glisten_colour, glisten_coord);
  COLOUR = glisten_colour;`;
const CUBE_CALL = `vec4 glisten_colour = vec4(0.0);
  vec2 glisten_coord = vec2(glisten_gl_FragCoord);
  mainCubemap(glisten_colour, glisten_coord, vec3(0.0), glisten_ray());
  COLOUR = glisten_colour;`;

/** Cube A is drawn as one column of faces, in which each must seem to be alone. */
const CUBE_PRELUDE = `vec4 glisten_gl_FragCoord = vec4(gl_FragCoord.x, mod(gl_FragCoord.y, ${CUBE_SIDE}.0), gl_FragCoord.zw);
vec3 glisten_ray() {
  int face = int(gl_FragCoord.y) / ${CUBE_SIDE};
  float way = face % 2 == 0 ? 1.0 : -1.0;
  vec2 p = glisten_gl_FragCoord.xy * 2.0 / ${CUBE_SIDE}.0 - 1.0;
  return normalize(face < 2 ? vec3(way, -p.y, -way * p.x) : face < 4 ? vec3(p.x, way, way * p.y) : vec3(way * p.x, -p.y, way));
}
`;

/** On the site, a failed assertion paints its pixel. A stage shows no errors. */
const ASSERT = 'void st_assert(bool holds) {}\nvoid st_assert(bool holds, int colour) {}\n';

/** The site also offers each channel as a struct, as in `iCh0.size`. */
function withoutChannelStructs(tokens: Token[]): Token[] {
  const fieldAt = (at: number): string | undefined => {
    const number = tokens[at + 1]?.text === '.' && /^iCh([0-3])$/.exec(tokens[at]?.text ?? '')?.[1];
    if (!number) return undefined;
    const fields = {
      sampler: 'iChannel#',
      size: 'iChannelResolution[#]',
      time: 'iChannelTime[#]',
      loaded: '1',
    };
    return new Map(Object.entries(fields)).get(tokens[at + 2]?.text ?? '')?.replace('#', number);
  };
  return tokens.flatMap((token, at): Token[] => {
    if (token.parts) return [{ ...token, parts: withoutChannelStructs(token.parts) }];
    const field = fieldAt(at);
    return field ? generated(field) : (fieldAt(at - 1) ?? fieldAt(at - 2)) ? [] : [token];
  });
}

function planPass(scope: PassScope, hasKeyboard: boolean, notes: string[]): PassPlan {
  const { toy, tab, outline, sources } = scope;
  const { words, functions } = outline;
  const isOwn = (name: string): boolean => functions.has(name) || declares(outline, name);
  const hasMore = ALL_CHANNELS.slice(CHANNELS.length).some((number) => words.has(`iChannel${number}`));
  const channels = (hasMore ? ALL_CHANNELS : CHANNELS).map((number) => chooseChannel(number, scope, notes));
  const uniforms = new Map(UNIFORMS);
  for (const [number, channel] of channels.entries())
    uniforms.set(`iChannel${number}`, channelUniform(channel, sources));
  uniforms.set('iChannelResolution', {
    type: `vec3[${channels.length}]`,
    binding: { kind: 'size', of: channels.map(({ texture }) => texture) },
  });
  uniforms.set('iMouseButton', { type: 'vec4', signal: 'mouseButtons' });
  uniforms.set('iViewMatrix', constant('mat4', 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1));

  let prelude = words.has('st_assert') && !isOwn('st_assert') ? ASSERT : '';
  const renames = new Map<string, string>();
  if (hasKeyboard) {
    prelude += keyboardPrelude(isOwn);
    uniforms.set(KEYS_BUFFER, sampler2D({ kind: 'buffer', name: KEYS_BUFFER }, NEAREST_CLAMP));
  }
  if (toy.isExport && words.has('iChannelTime')) {
    // On the site, only music and video have a time.
    const times = CHANNELS.map((number) => (tab.channels.get(number)?.plays ? 'glisten_time' : '0.0'));
    prelude += `uniform float glisten_time;\nfloat glisten_iChannelTime[4] = float[](${times});\n`;
    uniforms.set('glisten_time', { type: 'float', signal: 'time' });
    renames.set('iChannelTime', 'glisten_iChannelTime');
  }
  if (tab.name === CUBE) {
    prelude += CUBE_PRELUDE;
    uniforms.set('iResolution', constant('vec3', CUBE_SIDE, CUBE_SIDE, 1));
    renames.set('gl_FragCoord', 'glisten_gl_FragCoord');
  }

  const isRead = toy.passes.some((pass) =>
    [...pass.channels.values()].some((read) => bufferOf(read) === tab.name),
  );
  const target = tab.name !== IMAGE || isRead ? tab.name : undefined;
  const hasOwnMain = hasMain(outline) || !words.has('mainImage');
  const imageMain = hasOwnMain ? undefined : `${IMAGE_CALL} ${target ? '' : 'COLOUR[3] = 1.0;'}`;
  const main = tab.name === CUBE && words.has('mainCubemap') ? CUBE_CALL : imageMain;
  const rewrite = (text: Token[]): Token[] => renameWords(updated(text, toy), (word) => renames.get(word));
  const files = toy.common ? [toy.common, tab.file] : [tab.file];
  return { fragment: { files, defines: DEFINES, main, rewrite, prelude }, target, uniforms };
}

function updated(tokens: Token[], { isExport }: Toy): Token[] {
  // Elsewhere, `iCh0` may be a name of the author's.
  return isExport ? withoutChannelStructs(tokens) : tokens.flatMap(asUniform);
}

/** `learnt` has, for each pass, what earlier readings have shown of its channels. */
export function planToy(toy: Toy, sources: Sources, learnt: Shapes[] = []): LayerPlan {
  const notes = [...toy.notes];
  const buffers: Record<string, BufferSpec> = {};
  const specs = new Map<string, NonNullable<LayerPlan['specs']>[string]>();
  const scopes: PassScope[] = [];
  const passes = toy.passes.map((tab, index): PassPlan => {
    const unit = preprocess(toy.common ? [toy.common, tab.file] : [tab.file], DEFINES, sources);
    const tokens = updated(unit.tokens, toy);
    const scope = {
      toy,
      tab,
      tokens,
      outline: outlineOf(tokens),
      shapes: learnt[index] ?? new Map(),
      sources,
    };
    const hasKeyboard = unit.remarks.some(({ text }) => text === 'iKeyboard');
    const pass = planPass(scope, hasKeyboard, notes);
    scopes.push(scope);
    if (hasKeyboard) buffers[KEYS_BUFFER] = { format: 'RGBA8888', width: 256, height: 1 };
    if (pass.target) buffers[pass.target] = pass.target === CUBE ? CUBE_BUFFER : BUFFER;
    for (const [name, spec] of sliderSpecs(unit.tokens)) specs.set(name, spec);
    return pass;
  });
  if (buffers[KEYS_BUFFER]) passes.unshift(keyboardPass());

  const retry = (errors: Diagnostic[]): LayerPlan | undefined => {
    const shapes = scopes.map((scope) => learnShapes(scope.shapes, errors, scope.tokens));
    if (toy.isExport || !shapes.some(Boolean)) return undefined;
    return planToy(
      toy,
      sources,
      scopes.map((scope, index) => shapes[index] ?? scope.shapes),
    );
  };
  return { passes, buffers, notes, specs: Object.fromEntries(specs), retry };
}
