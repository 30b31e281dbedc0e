import { GL } from './constants.ts';
import { type Gl, outputOf } from './gl-functions.ts';

/** WebGL's objects are opaque and never falsy; OpenGL's are numbers. */
export interface Handle {
  name: number;
  /** Of a shader or a program: its source came through `sources`, and regl is shown none of its uniforms. */
  hidden?: boolean;
}

/** Where a uniform is. */
interface UniformHandle extends Handle {
  isSampler: boolean;
}

/** WebGL methods that are OpenGL's own but for their name. */
// biome-ignore format: a list
const UNCHANGED: (keyof Gl)[] = [
  'BlendColor', 'BlendEquationSeparate', 'BlendFuncSeparate', 'CheckFramebufferStatus', 'Clear',
  'ClearColor', 'ColorMask', 'CullFace', 'DepthFunc', 'DepthMask', 'DepthRange', 'Disable',
  'DisableVertexAttribArray', 'DrawArrays', 'Enable', 'FrontFace', 'GetError', 'LineWidth', 'PolygonOffset',
  'ReadPixels', 'SampleCoverage', 'Scissor', 'StencilFunc', 'StencilMask', 'StencilOpSeparate',
  'TexParameteri', 'VertexAttrib4f', 'Viewport',
];

export const EXTENSIONS: string[] = ['oes_texture_float', 'oes_texture_half_float'];

/** The limits that regl acts on. It asks for more, some of which a core context no longer has. */
const LIMITS: number[] = [
  GL.MAX_COMBINED_TEXTURE_IMAGE_UNITS,
  GL.MAX_TEXTURE_IMAGE_UNITS,
  GL.MAX_TEXTURE_SIZE,
  GL.MAX_VERTEX_ATTRIBS,
];
const COMPRESSED_TEXTURE_FORMATS = 0x86a3;
const SAMPLER_2D = 0x8b5e;

/** WebGL leaves the storage to follow from format and type. A core context wants it spelled out. */
function storageOf(format: number, type: number): number {
  if (format === GL.LUMINANCE) return type === GL.FLOAT ? GL.R32F : GL.R8;
  if (format === GL.RGB) return type === GL.UNSIGNED_SHORT_5_6_5 ? GL.RGB565 : GL.RGB8;
  if (type === GL.FLOAT) return GL.RGBA32F;
  if (type === GL.HALF_FLOAT_OES) return GL.RGBA16F;
  return type === GL.UNSIGNED_SHORT_4_4_4_4 ? GL.RGBA4 : GL.RGBA8;
}

const coreFormat = (format: number): number => (format === GL.LUMINANCE ? GL.RED : format);
const coreType = (type: number): number => (type === GL.HALF_FLOAT_OES ? GL.HALF_FLOAT : type);
const nameOf = (handle: Handle | null): number => handle?.name ?? 0;
const GREY = Int32Array.of(GL.RED, GL.RED, GL.RED, GL.ONE);

/** The GL objects that are alive, by kind. */
export type ObjectCounts = Record<'programs' | 'textures' | 'framebuffers', number>;

/** The part of WebGL 1 that regl needs, on a native core-profile context. */
export class WebGlContext {
  readonly canvas = null;
  readonly drawingBufferWidth = 1;
  readonly drawingBufferHeight = 1;
  readonly counts: ObjectCounts = { programs: 0, textures: 0, framebuffers: 0 };
  /** regl keeps every source that it ever saw, so it is given short keys, and the text is found here. */
  readonly sources = new Map<string, string>();
  /** What was made last. regl reports neither the objects nor the driver's log. */
  readonly latest = { program: 0, shaders: new Map<number, number>(), texture: 0, framebuffer: { name: 0 } };
  /** What regl draws into. Asking the driver would make one with a thread of its own catch up first. */
  boundFramebuffer: Handle | null = null;
  private readonly gl: Gl;
  /** What regl believes each unit holds, and which one is active. Users' shaders bind their own. */
  private readonly units: number[] = [];
  private unit = 0;
  /** The type of the uniform that regl last asked about. It asks for its location next. */
  private uniformType = 0;

  constructor(gl: Gl) {
    this.gl = gl;
    for (const name of UNCHANGED) {
      Object.assign(this, { [name.charAt(0).toLowerCase() + name.slice(1)]: gl[name] });
    }
    for (const count of [1, 2, 3, 4] as const) {
      const set = ({ name }: Handle, ...values: number[]): void => {
        gl[`Uniform${count}fv`](name, 1, Float32Array.from(values));
      };
      Object.assign(this, { [`uniform${count}f`]: set });
    }
    // A core context draws only with a vertex array bound.
    gl.BindVertexArray(outputOf((out) => gl.GenVertexArrays(1, out)));
    gl.Enable(GL.PROGRAM_POINT_SIZE);
  }

  getContextAttributes(): object {
    return {};
  }

  isContextLost(): boolean {
    return false;
  }

  getExtension(name: string): object | null {
    return EXTENSIONS.includes(name) ? {} : null;
  }

  getParameter(name: number): number | number[] | null {
    if (name === COMPRESSED_TEXTURE_FORMATS) return [];
    return LIMITS.includes(name) ? outputOf((out) => this.gl.GetIntegerv(name, out)) : null;
  }

  pixelStorei(name: number, value: number): void {
    // The others are conversions for a browser's images.
    if (name === GL.UNPACK_ALIGNMENT) this.gl.PixelStorei(name, value);
  }

  bindBuffer(target: number, buffer: Handle | null): void {
    this.gl.BindBuffer(target, nameOf(buffer));
  }

  createTexture(): Handle {
    this.counts.textures++;
    this.latest.texture = outputOf((out) => this.gl.GenTextures(1, out));
    return { name: this.latest.texture };
  }

  deleteTexture(texture: Handle): void {
    this.counts.textures--;
    this.gl.DeleteTextures(1, Uint32Array.of(texture.name));
  }

  activeTexture(unit: number): void {
    this.unit = unit - GL.TEXTURE0;
    this.gl.ActiveTexture(unit);
  }

  bindTexture(target: number, texture: Handle | null): void {
    this.units[this.unit] = nameOf(texture);
    this.gl.BindTexture(target, nameOf(texture));
  }

  texImage2D(
    target: number,
    level: number,
    _storage: number,
    width: number,
    height: number,
    border: number,
    format: number,
    type: number,
    data: ArrayBufferView | null,
  ): void {
    const storage = storageOf(format, type);
    this.gl.TexImage2D(
      target,
      level,
      storage,
      width,
      height,
      border,
      coreFormat(format),
      coreType(type),
      data,
    );
    if (format === GL.LUMINANCE) this.gl.TexParameteriv(target, GL.TEXTURE_SWIZZLE_RGBA, GREY);
  }

  texSubImage2D(
    target: number,
    level: number,
    x: number,
    y: number,
    width: number,
    height: number,
    format: number,
    type: number,
    data: ArrayBufferView,
  ): void {
    this.gl.TexSubImage2D(target, level, x, y, width, height, coreFormat(format), coreType(type), data);
  }

  createFramebuffer(): Handle {
    this.counts.framebuffers++;
    this.latest.framebuffer = { name: outputOf((out) => this.gl.GenFramebuffers(1, out)) };
    return this.latest.framebuffer;
  }

  deleteFramebuffer(framebuffer: Handle): void {
    this.counts.framebuffers--;
    if (framebuffer === this.boundFramebuffer) this.boundFramebuffer = null;
    this.gl.DeleteFramebuffers(1, Uint32Array.of(framebuffer.name));
  }

  bindFramebuffer(target: number, framebuffer: Handle | null): void {
    this.boundFramebuffer = framebuffer;
    this.gl.BindFramebuffer(target, nameOf(framebuffer));
  }

  framebufferTexture2D(
    target: number,
    point: number,
    kind: number,
    texture: Handle | null,
    level: number,
  ): void {
    this.gl.FramebufferTexture2D(target, point, kind, nameOf(texture), level);
  }

  createShader(type: number): Handle {
    const name = this.gl.CreateShader(type);
    this.latest.shaders.set(type, name);
    return { name };
  }

  shaderSource(shader: Handle, key: string): void {
    shader.hidden = this.sources.has(key);
    this.gl.ShaderSource(shader.name, 1, [this.sources.get(key) ?? key], null);
  }

  compileShader(shader: Handle): void {
    this.gl.CompileShader(shader.name);
  }

  deleteShader(shader: Handle): void {
    this.gl.DeleteShader(shader.name);
  }

  createProgram(): Handle {
    this.counts.programs++;
    this.latest.program = this.gl.CreateProgram();
    return { name: this.latest.program };
  }

  attachShader(program: Handle, shader: Handle): void {
    program.hidden ||= shader.hidden;
    this.gl.AttachShader(program.name, shader.name);
  }

  linkProgram(program: Handle): void {
    this.gl.LinkProgram(program.name);
    if (program.hidden || outputOf((out) => this.gl.GetProgramiv(program.name, GL.LINK_STATUS, out))) return;
    throw new Error("the driver refused one of Glisten's own shaders");
  }

  /** There are no attributes. In a user's shader regl would know too few types, and override initialisers. */
  getProgramParameter(program: Handle, name: number): number {
    if (program.hidden || name !== GL.ACTIVE_UNIFORMS) return 0;
    return outputOf((out) => this.gl.GetProgramiv(program.name, name, out));
  }

  getActiveUniform(program: Handle, index: number): { name: string; size?: number; type?: number } {
    const text = Buffer.alloc(256);
    const [length, size, type] = [new Int32Array(1), new Int32Array(1), new Int32Array(1)];
    this.gl.GetActiveUniform(program.name, index, text.length, length, size, type, text);
    this.uniformType = type[0] ?? 0;
    return { name: text.toString('latin1', 0, length[0]), size: size[0], type: type[0] };
  }

  getUniformLocation(program: Handle, name: string): UniformHandle {
    return {
      name: this.gl.GetUniformLocation(program.name, name),
      isSampler: this.uniformType === SAMPLER_2D,
    };
  }

  uniform1i({ name, isSampler }: UniformHandle, value: number): void {
    this.gl.Uniform1iv(name, 1, Int32Array.of(value));
    if (!isSampler) return;
    this.gl.ActiveTexture(GL.TEXTURE0 + value);
    this.gl.BindTexture(GL.TEXTURE_2D, this.units[value] ?? 0);
    this.gl.BindSampler(value, 0);
  }

  uniformMatrix3fv({ name }: Handle, transpose: boolean, values: number[]): void {
    this.gl.UniformMatrix3fv(name, 1, transpose, Float32Array.from(values));
  }

  useProgram(program: Handle | null): void {
    this.gl.UseProgram(nameOf(program));
  }

  deleteProgram(program: Handle): void {
    this.counts.programs--;
    // A program that is in use would only be marked for deletion.
    this.gl.UseProgram(0);
    this.gl.DeleteProgram(program.name);
  }
}
