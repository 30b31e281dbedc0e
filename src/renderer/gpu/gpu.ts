import type { Regl } from 'regl';
// The checked build refuses repeat wrapping at sizes that are not powers of two, as WebGL 1 does.
import startRegl from 'regl/dist/regl.unchecked.js';
import { GL } from '../../native/constants.ts';
import { type Gl, outputOf } from '../../native/gl-functions.ts';
import { EXTENSIONS, WebGlContext } from '../../native/webgl.ts';
import type { Driver } from '../../protocol/messages.ts';
import type { TextureSampler } from '../../protocol/program.ts';

const MINIFY = { nearest: GL.NEAREST, linear: GL.LINEAR, mipmap: GL.LINEAR_MIPMAP_LINEAR } as const;
const WRAP = { clamp: GL.CLAMP_TO_EDGE, repeat: GL.REPEAT, mirror: GL.MIRRORED_REPEAT } as const;

/** One GL context, with regl on it. */
export class Gpu {
  readonly gl: Gl;
  readonly context: WebGlContext;
  readonly regl: Regl;
  readonly driver: Driver;
  /**
   * Software GL takes as long to copy a picture into a window as to draw a light shader, unless both
   * are laid out alike: blue first, and top row first. Then the copy is nearly free.
   */
  readonly matchesWindow: boolean;
  private readonly samplers = new Map<string, number>();

  constructor(gl: Gl, forWindow = false) {
    this.gl = gl;
    this.context = new WebGlContext(gl);
    this.regl = startRegl({ gl: this.context as unknown as WebGLRenderingContext, extensions: EXTENSIONS });
    gl.PixelStorei(GL.PACK_ALIGNMENT, 1);
    const name = gl.GetString(GL.RENDERER) ?? 'unknown';
    this.driver = {
      name: `${name}, OpenGL ${gl.GetString(GL.VERSION)}`,
      glslVersion: Math.round(Number.parseFloat(gl.GetString(GL.SHADING_LANGUAGE_VERSION) ?? '3.3') * 100),
      maxSide: this.regl.limits.maxTextureSize,
      software: /llvmpipe|softpipe|swiftshader|software/i.test(name),
    };
    this.matchesWindow = forWindow && name.includes('llvmpipe') && this.driver.glslVersion >= 430;
  }

  /** A sampler object, so that two shaders can read one texture in different ways. */
  samplerFor({ filter, magnify = filter, wrap }: TextureSampler): number {
    const { gl } = this;
    const key = filter + magnify + wrap;
    let sampler = this.samplers.get(key);
    if (sampler === undefined) {
      sampler = outputOf((out) => gl.GenSamplers(1, out));
      gl.SamplerParameteri(sampler, GL.TEXTURE_MIN_FILTER, MINIFY[filter]);
      gl.SamplerParameteri(sampler, GL.TEXTURE_MAG_FILTER, magnify === 'nearest' ? GL.NEAREST : GL.LINEAR);
      gl.SamplerParameteri(sampler, GL.TEXTURE_WRAP_R, WRAP[wrap]);
      gl.SamplerParameteri(sampler, GL.TEXTURE_WRAP_S, WRAP[wrap]);
      gl.SamplerParameteri(sampler, GL.TEXTURE_WRAP_T, WRAP[wrap]);
      this.samplers.set(key, sampler);
    }
    return sampler;
  }
}
