import { bufferSize } from '../protocol/buffer-size.ts';
import type { PixelFormat, Size } from '../protocol/frame.ts';
import type { LayeredRef, SampledRef, Sampler, TextureRef, UniformBinding } from '../protocol/program.ts';
import { texturesOf } from './bindings.ts';
import type { Gpu } from './gpu/gpu.ts';
import type { LayeredTexture } from './gpu/layered.ts';
import type { Sampled } from './gpu/shader.ts';
import { type Holding, sameSize, type Target, type Texture } from './gpu/texture.ts';
import { LayerBuffer } from './layer-buffer.ts';
import { LayerImages } from './layer-images.ts';
import type { LinkedPass, LinkedProgram } from './layer-program.ts';
import { type Found, SMOOTH, type TextureLibrary, TILED } from './textures.ts';

type TextureBinding = Extract<UniformBinding, { kind: 'texture' }>;

export interface LayerJob {
  program: LinkedProgram;
  values: Record<string, number[]>;
  size: Size;
  format: PixelFormat;
  /** For a picture that no other layer reads. */
  holding?: Holding;
  /** The pictures that depend on where the layer stands. Each is black where absent. */
  inputs?: Record<string, Texture | undefined>;
  backbuffer?: Texture;
}

/** What a pass last drew from, and the version of the picture that it made. */
interface LastDraw {
  inputs: number[];
  output: number;
}

/** A place in the show: it owns the buffers, and draws whichever version of the layer it is given. */
export class Layer {
  private readonly gpu: Gpu;
  private readonly library: TextureLibrary;
  private readonly inputSampler: Sampler;
  private readonly buffers = new Map<string, LayerBuffer>();
  private readonly lastDraws = new WeakMap<LinkedPass, LastDraw>();
  private picture?: LayerBuffer;
  private images?: LayerImages;
  /** Passes drawn by the last call of `draw`. */
  draws = 0;

  constructor(gpu: Gpu, library: TextureLibrary, inputSampler: Sampler) {
    this.gpu = gpu;
    this.library = library;
    this.inputSampler = inputSampler;
  }

  draw(job: LayerJob): Target {
    const { size, format, program } = job;
    const shape = {
      size,
      format,
      holding: program.textures.some(({ kind }) => kind === 'self') ? undefined : job.holding,
    };
    this.picture ??= new LayerBuffer(this.gpu, shape);
    const { picture } = this;
    picture.fit(shape);
    this.fitBuffers(job);
    this.beginImages(job);
    this.draws = 0;
    let last = picture;
    for (const pass of program.passes) {
      last = (pass.target !== undefined && this.buffers.get(pass.target)) || picture;
      this.drawPass(pass, last, job);
    }
    if (last !== picture) last.front.copyTo(picture.front);
    return picture.front;
  }

  destroy(): void {
    for (const buffer of this.buffers.values()) buffer.destroy();
    this.picture?.destroy();
    this.images?.destroy();
  }

  private fitBuffers({ program, size: whole, values }: LayerJob): void {
    for (const [name, buffer] of this.buffers) {
      if (Object.hasOwn(program.buffers, name)) continue;
      buffer.destroy();
      this.buffers.delete(name);
    }
    const all = Object.values(program.buffers);
    for (const [name, spec] of Object.entries(program.buffers)) {
      const shape = { ...spec, size: bufferSize(spec, all, whole, values, this.gpu.driver.maxSide) };
      const buffer = this.buffers.get(name) ?? new LayerBuffer(this.gpu, shape);
      this.buffers.set(name, buffer);
      buffer.fit(shape);
      if (spec.transient) buffer.front.clear();
    }
  }

  private beginImages({ size }: LayerJob): void {
    if (this.images && !sameSize(this.images, size)) {
      this.images.destroy();
      this.images = undefined;
    }
    this.images?.beginFrame();
  }

  private drawPass(pass: LinkedPass, buffer: LayerBuffer, job: LayerJob): void {
    const { shader, bindings } = pass;
    const values: Record<string, number[] | undefined> = {};
    const textures: Record<string, Sampled> = {};
    const inputs: number[] = [];
    for (const { name, components } of shader.uniforms.values) {
      const binding = bindings.get(name);
      values[name] = binding ? this.valueFor(binding, components, buffer.front, job) : job.values[name];
      inputs.push(...(values[name] ?? []));
    }
    for (const { name, unit, length } of shader.uniforms.units) {
      const binding = bindings.get(name);
      if (binding?.kind === 'images') {
        this.images ??= new LayerImages(this.gpu.gl, job.size);
        this.images.bind(binding.set, unit, length);
        // Never equal to itself, so a pass with images is always drawn.
        inputs.push(Number.NaN);
      } else if (binding?.kind === 'texture') {
        textures[name] = this.sampled(binding, job);
        inputs.push(...texturesOf(binding).map((ref) => this.textureOf(ref, job).version));
      }
    }

    const lastDraw = this.lastDraws.get(pass);
    if (lastDraw?.output === buffer.front.version && sameNumbers(lastDraw.inputs, inputs)) return;
    if (Object.values(textures).some(({ texture }) => texture === buffer.front)) buffer.swap(pass.retains);
    if (pass.sparse && !pass.retains) buffer.front.clear();
    shader.draw({ into: buffer.front, values, textures });
    this.lastDraws.set(pass, { inputs, output: buffer.front.version });
    this.draws++;
  }

  private valueFor(
    binding: UniformBinding,
    components: number,
    target: Size,
    job: LayerJob,
  ): number[] | undefined {
    if (binding.kind === 'constant') return binding.value;
    if (binding.kind === 'video') return [this.library.factOf(binding.of, binding.fact) ?? 0];
    if (binding.kind !== 'size') return undefined;
    return binding.of.flatMap((ref) => {
      const size = ref === 'pass' ? target : this.sizeOf(ref, job);
      return (
        size ? [size.width, size.height, 'depth' in size ? Number(size.depth) : 1, 0] : [0, 0, 0, 0]
      ).slice(0, components);
    });
  }

  private sampled(
    { texture: ref, sampler, flip = false, red = false }: TextureBinding,
    job: LayerJob,
  ): Sampled {
    if ('of' in ref) return { texture: this.layered(ref, job), sampler: sampler ?? TILED };
    return {
      texture: this.library.conversions.copy(this.textureOf(ref, job), flip, red),
      sampler: sampler ?? this.find(ref, job)?.sampler ?? SMOOTH,
    };
  }

  private layered({ kind, of, flip = false }: LayeredRef, job: LayerJob): LayeredTexture {
    const { conversions } = this.library;
    const drawn = of[0].kind === 'buffer' && this.buffers.get(of[0].name);
    if (kind === 'cube' && drawn && drawn.front.height === 6 * drawn.front.width)
      return conversions.drawnCube(drawn.front);
    const source = (ref: TextureRef): Texture => conversions.copy(this.textureOf(ref, job), flip, false);
    const first = source(of[0]);
    return kind === 'cube' ? conversions.cube(first, of.slice(1).map(source)) : conversions.volume(first);
  }

  private textureOf(ref: TextureRef, job: LayerJob): Texture {
    return this.find(ref, job)?.texture ?? this.library.blackFor(ref);
  }

  private sizeOf(ref: SampledRef, job: LayerJob): Size | undefined {
    if ('of' in ref) return this.layered(ref, job);
    const texture = this.find(ref, job)?.texture;
    if (texture || ref.kind !== 'named') return texture;
    // Shaders divide by these, so they hold a size even when there is no picture.
    return ref.name === 'prev_layer' || ref.name === 'backbuffer'
      ? job.size
      : this.library.usualSize(ref.name);
  }

  private find(ref: TextureRef, { inputs = {}, backbuffer }: LayerJob): Found | undefined {
    if (ref.kind === 'self') return { texture: this.picture?.front };
    if (ref.kind === 'buffer') return { texture: this.buffers.get(ref.name)?.front };
    if (ref.kind === 'named' && ref.name === 'prev_layer')
      return { texture: inputs.prev_layer, sampler: this.inputSampler };
    if (ref.kind === 'named' && ref.name === 'backbuffer') return { texture: backbuffer };
    if (ref.kind === 'named' && Object.hasOwn(inputs, ref.name)) return { texture: inputs[ref.name] };
    return this.library.find(ref);
  }
}

function sameNumbers(a: number[], b: number[]): boolean {
  return a.length === b.length && a.every((value, index) => value === b[index]);
}
