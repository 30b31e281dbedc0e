import { stamped } from './frame-log.ts';

/** A number that no shader has held before, so that the driver's disk cache can't answer for the compiler. */
export function fresh(): string {
  return (1 + Math.random()).toFixed(7);
}

/** A few waves: drawing it costs less than showing it. */
export function lightShader(tag = 1, seed = fresh()): string {
  return stamped(`0.5 + 0.5 * cos(time + uv.xyx * 6.0 + vec3(0.0, ${seed}, 4.0))`, '', tag);
}

/** A lit field of shapes. Compiling grows with `shapes`; drawing grows with `shapes` and `steps`. */
export function raymarcher({ shapes = 2, steps = 32, tag = 1 } = {}): string {
  const shape = (index: number) =>
    `  d = blend(d, ring(p - vec3(sin(time + ${index}.0), cos(time * 0.7 + ${index}.0 * ${fresh()}), 0.0)));`;
  return stamped(
    'trace(normalize(vec3((uv - 0.5) * vec2(1.78, 1.0), 1.0)))',
    `float blend(float a, float b) {
  float h = clamp(0.5 + 2.0 * (b - a), 0.0, 1.0);
  return mix(b, a, h) - 0.25 * h * (1.0 - h);
}
float ring(vec3 p) { return length(vec2(length(p.xy) - 0.4, p.z)) - 0.1 + 0.02 * sin(p.x * 20.0); }
float scene(vec3 p) {
  float d = p.y + 1.5;
${Array.from({ length: shapes }, (_, index) => shape(index)).join('\n')}
  return d;
}
vec3 trace(vec3 ray) {
  vec3 p = vec3(0.0, 0.0, -4.0);
  // The compiler can't know this count, so it leaves the loop rolled.
  for (int i = int(step(time, -1.0)); i < ${steps}; i++) p += ray * min(scene(p), 0.5);
  vec2 e = vec2(0.01, 0.0);
  vec3 normal = normalize(vec3(scene(p + e.xyy), scene(p + e.yxy), scene(p + e.yyx)) - scene(p));
  return (0.5 + 0.5 * normal) * exp(-0.1 * length(p));
}`,
    tag,
  );
}

/** The classic slip: the loop's counter never changes. The compiler can't know its bound, so it can't drop it. */
export function endlessLoop(tag = 1): string {
  return stamped(
    'vec3(layers(uv * 8.0))',
    `float layers(vec2 p) {
  float sum = 0.0;
  for (float i = 0.0; i < 5.0 + sin(time); ) {
    sum += sin(p.x + time) * cos(p.y * ${fresh()});
    p = p.yx * 1.01 + sum * 0.1;
  }
  return fract(sum);
}`,
    tag,
  );
}
