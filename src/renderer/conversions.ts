import type { Size } from '../protocol/frame.ts';
import type { Gpu } from './gpu/gpu.ts';
import { type LayeredShape, LayeredTexture } from './gpu/layered.ts';
import { drawPass } from './gpu/pass.ts';
import { Target, type Texture } from './gpu/texture.ts';

const LARGEST_FACE = 2048;

const COPY = `#version 330 core
uniform sampler2D source;
uniform bool flip, red;
in vec2 uv;
out vec4 colour;
void main() {
  colour = texelFetch(source, ivec2(vec2(uv.x, flip ? 1.0 - uv.y : uv.y) * vec2(textureSize(source, 0))), 0);
  if (red) colour = vec4(colour.r, 0.0, 0.0, 1.0);
}`;

/** One face of a cube map. `across` and `down` are the picture's size in faces, or zero for a panorama. */
const FACE = `#version 330 core
uniform sampler2D source;
uniform int face;
uniform int across, down;
in vec2 uv;
out vec4 colour;

const ivec2 CROSS[6] = ivec2[](ivec2(2, 1), ivec2(0, 1), ivec2(1, 0), ivec2(1, 2), ivec2(1, 1), ivec2(3, 1));

vec4 inCell(ivec2 cell, vec2 at) {
  vec2 margin = 0.5 * vec2(across, down) / vec2(textureSize(source, 0));
  vec2 fromTop = (vec2(cell) + clamp(at, margin, 1.0 - margin)) / vec2(across, down);
  return textureLod(source, vec2(fromTop.x, 1.0 - fromTop.y), 0.0);
}

// A photograph may have the shape of a cross, but not its blank corners.
bool isCross() {
  vec4 blank = inCell(ivec2(0), vec2(0.2));
  for (int i = 0; i < 4; i++) {
    if (distance(blank, inCell(2 * ivec2(i & 1, i >> 1), vec2(0.6))) > 0.02) return false;
  }
  return true;
}

void main() {
  int cells = across * down;
  if (cells == 1) colour = inCell(ivec2(0), uv);
  else if (cells == 6) colour = inCell(ivec2(face % across, face / across), uv);
  else if (cells == 12 && isCross()) {
    colour = face == 5 && down == 4 ? inCell(ivec2(1, 3), 1.0 - uv) : inCell(CROSS[face], uv);
  } else {
    vec2 p = uv * 2.0 - 1.0;
    float way = face % 2 == 0 ? 1.0 : -1.0;
    vec3 to = face < 2 ? vec3(way, -p.y, -way * p.x) : face < 4 ? vec3(p.x, way, way * p.y) : vec3(way * p.x, -p.y, way);
    vec2 angles = vec2(atan(to.z, to.x) / 6.2831853, atan(to.y, length(to.xz)) / 3.1415927);
    colour = textureLod(source, angles + 0.5, 0.0);
  }
}`;

/** The ways to lay six faces out in one picture: in a line, in rows, or as a cross. */
const GRIDS: readonly [number, number][] = [
  [6, 1],
  [1, 6],
  [3, 2],
  [2, 3],
  [4, 3],
  [3, 4],
];

interface Converted {
  texture: Target | LayeredTexture;
  versions: string;
  used: boolean;
}

/** Textures that are made from others. Each is made again when its source changes, and freed once unused. */
export class Conversions {
  private readonly gpu: Gpu;
  private readonly made = new Map<string, Converted>();
  private readonly ids = new WeakMap<Texture, number>();
  private lastId = 0;

  constructor(gpu: Gpu) {
    this.gpu = gpu;
  }

  /** Call once a frame. */
  sweep(): void {
    for (const [key, entry] of this.made) {
      if (!entry.used) {
        entry.texture.destroy();
        this.made.delete(key);
      }
      entry.used = false;
    }
  }

  /** The picture upside down, or with only its red, or both. */
  copy(source: Texture, flip: boolean, red: boolean): Texture {
    if (!flip && !red) return source;
    return this.keep(
      `copy ${flip} ${red}`,
      [source],
      () => new Target(this.gpu, source),
      (into) => drawPass(this.gpu, { frag: COPY }, into, { source, flip: Number(flip), red: Number(red) }),
    );
  }

  /** From six pictures, or from one that holds the six faces or a panorama. */
  cube(first: Texture, others: Texture[]): LayeredTexture {
    const { width, height } = first;
    const sources = [first, ...others];
    const whole = GRIDS.find(([columns, rows]) => width * rows === height * columns);
    const [across, down] = sources.length > 1 ? [1, 1] : (whole ?? [0, 0]);
    const side = Math.min(LARGEST_FACE, Math.ceil(across ? width / across : Math.max(width / 4, height / 2)));
    const shape: LayeredShape = { kind: 'cube', width: side, height: side, depth: 1 };
    return this.layered(shape, sources, shape, (cube, scratch) => {
      for (let face = 0; face < 6; face++) {
        drawPass(this.gpu, { frag: FACE }, scratch, { source: sources[face] ?? first, face, across, down });
        cube.copy(face, scratch);
      }
    });
  }

  /** From a buffer that holds the faces as GL does, one above the other. */
  drawnCube(buffer: Target): LayeredTexture {
    const { width } = buffer;
    const shape: LayeredShape = { kind: 'cube', width, height: width, depth: 1, halfFloat: true };
    const fill = (cube: LayeredTexture): void => {
      for (let face = 0; face < 6; face++) cube.copy(face, buffer, 0, face * width);
    };
    return this.keep('drawn cube', [buffer], () => new LayeredTexture(this.gpu, shape), fill);
  }

  /** From square slices in a row or a column. Any other picture is one slice. */
  volume(source: Texture): LayeredTexture {
    const { width, height } = source;
    const slices = Math.max(width, height) / Math.min(width, height);
    const depth = Number.isInteger(slices) ? slices : 1;
    const [across, up] = width > height ? [depth, 1] : [1, depth];
    const most = LayeredTexture.maxVolumeSide(this.gpu);
    const slice = { width: Math.min(most, width / across), height: Math.min(most, height / up) };
    const shape: LayeredShape = { kind: 'volume', ...slice, depth: Math.min(most, depth) };
    const all = { width: slice.width * across, height: slice.height * up };
    return this.layered(shape, [source], all, (volume, scratch) => {
      drawPass(this.gpu, { frag: COPY }, scratch, { source, flip: 0, red: 0 });
      for (let at = 0; at < shape.depth; at++) {
        volume.copy(at, scratch, (at % across) * slice.width, (at % up) * slice.height);
      }
    });
  }

  private layered(
    shape: LayeredShape,
    sources: Texture[],
    scratchSize: Size,
    fill: (texture: LayeredTexture, scratch: Target) => void,
  ): LayeredTexture {
    return this.keep(
      shape.kind,
      sources,
      () => new LayeredTexture(this.gpu, shape),
      (texture) => {
        const scratch = new Target(this.gpu, scratchSize);
        fill(texture, scratch);
        scratch.destroy();
      },
    );
  }

  /** A texture never changes its size, so what was made from it always fits. */
  private keep<Made extends Converted['texture']>(
    kind: string,
    sources: Texture[],
    create: () => Made,
    fill: (texture: Made) => void,
  ): Made {
    for (const source of sources) if (!this.ids.has(source)) this.ids.set(source, ++this.lastId);
    const key = `${kind} ${sources.map((source) => this.ids.get(source))}`;
    const versions = sources.map(({ version }) => version).join();
    const old = this.made.get(key);
    const texture = (old?.texture as Made | undefined) ?? create();
    if (old?.versions !== versions) fill(texture);
    this.made.set(key, { texture, versions, used: true });
    return texture;
  }
}
