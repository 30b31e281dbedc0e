import { GL } from '../native/constants.ts';
import { type Gl, outputOf } from '../native/gl-functions.ts';
import type { Size } from '../protocol/frame.ts';

/** Two sets of integer images that a shader scatters into: it fills one while it reads the other. */
export class LayerImages implements Size {
  readonly width: number;
  readonly height: number;
  private readonly gl: Gl;
  private readonly sets = { current: [] as number[], previous: [] as number[] };
  private readonly zeros: Uint32Array;

  constructor(gl: Gl, { width, height }: Size) {
    this.gl = gl;
    this.width = width;
    this.height = height;
    this.zeros = new Uint32Array(width * height);
  }

  beginFrame(): void {
    const { sets } = this;
    this.gl.MemoryBarrier(GL.ALL_BARRIER_BITS);
    [sets.current, sets.previous] = [sets.previous, sets.current];
    for (const name of sets.current) this.empty(name);
  }

  bind(set: 'current' | 'previous', firstUnit: number, count: number): void {
    const names = this.sets[set];
    while (names.length < count) names.push(this.create());
    names.slice(0, count).forEach((name, index) => {
      this.gl.BindImageTexture(firstUnit + index, name, 0, false, 0, GL.READ_WRITE, GL.R32UI);
    });
  }

  destroy(): void {
    const names = Uint32Array.from([...this.sets.current, ...this.sets.previous]);
    this.gl.DeleteTextures(names.length, names);
  }

  private create(): number {
    const { gl, width, height } = this;
    const name = outputOf((out) => gl.GenTextures(1, out));
    gl.BindTexture(GL.TEXTURE_2D, name);
    gl.TexImage2D(GL.TEXTURE_2D, 0, GL.R32UI, width, height, 0, GL.RED_INTEGER, GL.UNSIGNED_INT, this.zeros);
    // An integer texture is incomplete under any other filter.
    gl.TexParameteri(GL.TEXTURE_2D, GL.TEXTURE_MIN_FILTER, GL.NEAREST);
    gl.TexParameteri(GL.TEXTURE_2D, GL.TEXTURE_MAG_FILTER, GL.NEAREST);
    return name;
  }

  private empty(name: number): void {
    const { gl, width, height } = this;
    gl.BindTexture(GL.TEXTURE_2D, name);
    gl.TexSubImage2D(GL.TEXTURE_2D, 0, 0, 0, width, height, GL.RED_INTEGER, GL.UNSIGNED_INT, this.zeros);
  }
}
