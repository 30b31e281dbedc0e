import { availableParallelism } from 'node:os';
import type { ShaderNode, Size } from '../protocol/frame.ts';
import type { Cost, ReplyOf, RequestOf } from '../protocol/messages.ts';
import type { Pass, Program } from '../protocol/program.ts';
import { countingPasses } from '../shader/glsl/counted-loops.ts';
import type { Gpu } from './gpu/gpu.ts';
import { Shader } from './gpu/shader.ts';
import { Target } from './gpu/texture.ts';
import { Layer } from './layer.ts';
import { destroyProgram, type LinkedPass, type LinkedProgram, linkProgram } from './layer-program.ts';
import { NODE_KINDS } from './nodes/index.ts';
import type { Resources } from './resources.ts';

/** No side is a power of two, so that software GL compiles the same variant as for a real picture. */
const FIRST: Size = { width: 6, height: 3 };
const SMALL: Size = { width: 12, height: 7 };
const COUNTED: Size = { width: 36, height: 20 };
const LARGER: Size[] = [
  { width: 36, height: 20 },
  { width: 112, height: 63 },
];
/** A GPU is idle for most of a tiny draw, so it needs more pixels to show its speed. */
const LARGEST_ON_GPU: Size = { width: 320, height: 180 };
/** A draw that takes this long is measured well enough, and a larger one would only cost time. */
const ENOUGH_MS = 3;

const pixelsOf = ({ width, height }: Size): number => width * height;

/** On software GL, the time that the work would take on all cores. Other programs don't disturb that. */
function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000 / availableParallelism();
}

export function warmUp(gpu: Gpu): void {
  // The random number keeps the driver from answering out of its cache.
  const fragment = `#version 330 core\nout vec4 colour;\nvoid main() { colour = sin(gl_FragCoord * ${1 + Math.random()}); }`;
  const shader = new Shader(gpu, { fragment });
  const into = new Target(gpu, FIRST);
  shader.draw({ into });
  gpu.gl.Finish();
  into.destroy();
  shader.destroy();
}

export function prepareMixing(resources: Resources): void {
  const drawer = NODE_KINDS.blend(resources);
  const input = new Target(resources.gpu, FIRST, resources.finalFormat);
  const job = { size: FIRST, inputs: { under: input, over: input }, feedsShader: false };
  drawer.draw({ kind: 'blend', slot: '', inputs: {}, mode: 'replace', opacity: 0.5 }, job);
  resources.gpu.gl.Flush();
  drawer.destroy();
  input.destroy();
}

/** Whether a pass, given what those before it have drawn, has a loop that does not end. */
function findRunaway(
  resources: Resources,
  real: LinkedProgram,
  text: Program,
  values: ShaderNode['values'],
): boolean {
  const { gpu, settings } = resources;
  let standIns: { pass: Pass; index: number }[];
  try {
    standIns = text.passes.flatMap((own, index) => countingPasses(own).map((pass) => ({ pass, index })));
  } catch (error) {
    if (error instanceof RangeError) return false;
    throw error;
  }
  const linked = linkProgram(
    gpu,
    { ...text, passes: standIns.map(({ pass }) => pass) },
    Object.keys(settings.textures),
  );
  // Our own build's fault is not the author's.
  if ('log' in linked) return false;
  const runsAway = (pass: LinkedPass, at: number, size: Size): boolean => {
    const passes = [...real.passes.slice(0, standIns[at]?.index), { ...pass, retains: false }];
    const layer = new Layer(gpu, resources.textures, settings.sampler);
    const pixels = layer
      .draw({ program: { ...real, passes }, values, size, format: resources.finalFormat })
      .read();
    layer.destroy();
    return pixels.some((byte, index) => byte > 0 && index % 4 === 0);
  };
  try {
    return linked.passes.some((pass, at) => [FIRST, COUNTED].some((size) => runsAway(pass, at, size)));
  } finally {
    destroyProgram(linked);
  }
}

export function runTrial(
  resources: Resources,
  { layer: { program: id, values }, textures, timed, counted }: RequestOf<'trial'>,
): ReplyOf<'trial'> {
  const { gpu, settings } = resources;
  const program = resources.program(id);
  if (!program) throw new Error(`program ${id} is not loaded`);
  const now = gpu.driver.software ? processorMs : () => performance.now();
  const time = (size: Size): number => {
    const layer = new Layer(gpu, resources.textures, settings.sampler);
    const start = now();
    layer.draw({ program, values, size, format: resources.finalFormat });
    gpu.gl.Finish();
    const ms = now() - start;
    layer.destroy();
    return ms;
  };

  resources.textures.update(textures);
  const runsAway = (): boolean => counted !== undefined && findRunaway(resources, program, counted, values);
  // A GPU is shared with the stage, and must not be given such a loop. Software GL ends it, and gets an estimate.
  if (!gpu.driver.software && runsAway()) return { fixedMs: 0, pixelMs: 0, firstMs: 0, runsAway: true };
  // Drivers finish compiling at the first draw.
  const start = performance.now();
  time(FIRST);
  const firstMs = performance.now() - start;
  if (!timed) return { fixedMs: 0, pixelMs: 0, firstMs };

  const baseMs = time(SMALL);
  let cost: Cost = { fixedMs: baseMs, pixelMs: 0 };
  for (const size of gpu.driver.software ? LARGER : [...LARGER, LARGEST_ON_GPU]) {
    let ms = time(size);
    // The first time may hold a pause that is not the shader's, such as a garbage collection.
    if (ms > ENOUGH_MS && ms < 50 * ENOUGH_MS) ms = Math.min(ms, time(size));
    const pixelMs = Math.max(0, ms - baseMs) / (pixelsOf(size) - pixelsOf(SMALL));
    cost = { fixedMs: Math.max(0, Math.min(ms, baseMs) - pixelMs * pixelsOf(SMALL)), pixelMs };
    if (ms > ENOUGH_MS) break;
  }
  return { ...cost, firstMs, runsAway: gpu.driver.software && runsAway() };
}
