import { bindLazily, type Functions, koffi, type Pointer } from './library.ts';

const SIGNATURES = {
  ActiveTexture: 'void (uint)',
  AttachShader: 'void (uint, uint)',
  BeginQuery: 'void (uint, uint)',
  BindBuffer: 'void (uint, uint)',
  BindFramebuffer: 'void (uint, uint)',
  BindImageTexture: 'void (uint, uint, int, bool, int, uint, uint)',
  BindSampler: 'void (uint, uint)',
  BindTexture: 'void (uint, uint)',
  BindVertexArray: 'void (uint)',
  BlendColor: 'void (float, float, float, float)',
  BlendEquationSeparate: 'void (uint, uint)',
  BlendFuncSeparate: 'void (uint, uint, uint, uint)',
  BlitFramebuffer: 'void (int, int, int, int, int, int, int, int, uint, uint)',
  BufferData: 'void (uint, intptr, void *, uint)',
  CheckFramebufferStatus: 'uint (uint)',
  Clear: 'void (uint)',
  ClearColor: 'void (float, float, float, float)',
  ClientWaitSync: 'uint (void *, uint, uint64)',
  ColorMask: 'void (bool, bool, bool, bool)',
  CompileShader: 'void (uint)',
  CompressedTexImage2D: 'void (uint, int, uint, int, int, int, int, void *)',
  CopyTexSubImage2D: 'void (uint, int, int, int, int, int, int, int)',
  CopyTexSubImage3D: 'void (uint, int, int, int, int, int, int, int, int)',
  CreateProgram: 'uint ()',
  CreateShader: 'uint (uint)',
  CullFace: 'void (uint)',
  DeleteBuffers: 'void (int, void *)',
  DeleteFramebuffers: 'void (int, void *)',
  DeleteProgram: 'void (uint)',
  DeleteQueries: 'void (int, void *)',
  DeleteShader: 'void (uint)',
  DeleteSync: 'void (void *)',
  DeleteTextures: 'void (int, void *)',
  DepthFunc: 'void (uint)',
  DepthMask: 'void (bool)',
  DepthRange: 'void (double, double)',
  Disable: 'void (uint)',
  DisableVertexAttribArray: 'void (uint)',
  DrawArrays: 'void (uint, int, int)',
  Enable: 'void (uint)',
  EndQuery: 'void (uint)',
  FenceSync: 'void * (uint, uint)',
  Finish: 'void ()',
  Flush: 'void ()',
  FramebufferParameteri: 'void (uint, uint, int)',
  FramebufferTexture2D: 'void (uint, uint, uint, uint, int)',
  FrontFace: 'void (uint)',
  GenBuffers: 'void (int, void *)',
  GenFramebuffers: 'void (int, void *)',
  GenQueries: 'void (int, void *)',
  GenSamplers: 'void (int, void *)',
  GenTextures: 'void (int, void *)',
  GenVertexArrays: 'void (int, void *)',
  GenerateMipmap: 'void (uint)',
  GetActiveUniform: 'void (uint, uint, int, void *, void *, void *, void *)',
  GetError: 'uint ()',
  GetIntegerv: 'void (uint, void *)',
  GetProgramInfoLog: 'void (uint, int, void *, void *)',
  GetProgramiv: 'void (uint, uint, void *)',
  GetQueryObjectuiv: 'void (uint, uint, void *)',
  GetShaderInfoLog: 'void (uint, int, void *, void *)',
  GetShaderiv: 'void (uint, uint, void *)',
  GetString: 'str (uint)',
  GetUniformLocation: 'int (uint, str)',
  GetUniformfv: 'void (uint, int, void *)',
  LineWidth: 'void (float)',
  LinkProgram: 'void (uint)',
  MapBufferRange: 'void * (uint, intptr, intptr, uint)',
  MemoryBarrier: 'void (uint)',
  PixelStorei: 'void (uint, int)',
  PolygonOffset: 'void (float, float)',
  ReadPixels: 'void (int, int, int, int, uint, uint, void *)',
  SampleCoverage: 'void (float, bool)',
  SamplerParameteri: 'void (uint, uint, int)',
  Scissor: 'void (int, int, int, int)',
  ShaderSource: 'void (uint, int, str *, void *)',
  StencilFunc: 'void (uint, int, uint)',
  StencilMask: 'void (uint)',
  StencilOpSeparate: 'void (uint, uint, uint, uint)',
  TexImage1D: 'void (uint, int, int, int, int, uint, uint, void *)',
  TexImage2D: 'void (uint, int, int, int, int, int, uint, uint, void *)',
  TexImage3D: 'void (uint, int, int, int, int, int, int, uint, uint, void *)',
  TexParameteri: 'void (uint, uint, int)',
  TexParameteriv: 'void (uint, uint, void *)',
  TexSubImage2D: 'void (uint, int, int, int, int, int, uint, uint, void *)',
  Uniform1fv: 'void (int, int, void *)',
  Uniform2fv: 'void (int, int, void *)',
  Uniform3fv: 'void (int, int, void *)',
  Uniform4fv: 'void (int, int, void *)',
  Uniform1iv: 'void (int, int, void *)',
  Uniform2iv: 'void (int, int, void *)',
  Uniform3iv: 'void (int, int, void *)',
  Uniform4iv: 'void (int, int, void *)',
  Uniform1uiv: 'void (int, int, void *)',
  Uniform2uiv: 'void (int, int, void *)',
  Uniform3uiv: 'void (int, int, void *)',
  Uniform4uiv: 'void (int, int, void *)',
  UniformMatrix2fv: 'void (int, int, bool, void *)',
  UniformMatrix3fv: 'void (int, int, bool, void *)',
  UniformMatrix4fv: 'void (int, int, bool, void *)',
  UnmapBuffer: 'uint8 (uint)',
  UseProgram: 'void (uint)',
  VertexAttrib4f: 'void (uint, float, float, float, float)',
  Viewport: 'void (int, int, int, int)',
  WaitSync: 'void (void *, uint, uint64)',
} as const;

/** OpenGL's functions, named without their `gl`. */
export type Gl = Functions<typeof SIGNATURES>;

/** Binds to the current context. */
export function bindGl(addressOf: (name: string) => Pointer | null): Gl {
  return bindLazily(SIGNATURES, (name, result, parameters) => {
    const address = addressOf(`gl${name}`);
    if (!address) throw new Error(`the graphics driver has no gl${name}`);
    return koffi.decode(address, koffi.proto(result, parameters));
  });
}

/** Room for any answer, because the driver writes as many values as it has. */
const scratch = new Int32Array(64);

/** The first integer that a call such as `GenTextures` or `GetShaderiv` writes to its last argument. */
export function outputOf(call: (output: Int32Array) => void): number {
  scratch[0] = 0;
  call(scratch);
  return scratch[0];
}
