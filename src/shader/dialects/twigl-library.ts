/**
 * The functions that twigl gives its shortest form, by the names that call for them. The simplex noises have
 * the permutation, gradients and scales of McEwan and Gustavson's, so that a shader gets the same pattern.
 */
export const LIBRARY: readonly [names: RegExp, code: string][] = [
  [/^PI$/, 'const float PI = 3.141592653589793;'],
  [/^PI2$/, 'const float PI2 = 6.283185307179586;'],
  [/^fsnoise$/, 'float fsnoise(vec2 at) { return fract(43758.5453 * sin(dot(at, vec2(12.9898, 78.233)))); }'],
  [
    /^fsnoiseDigits$/,
    'float fsnoiseDigits(vec2 at) { return fract(437.585453 * sin(dot(at, vec2(0.129898, 0.78233)))); }',
  ],
  [
    /^hsv$/,
    `vec3 hsv(float hue, float saturation, float value) {
  vec3 pure = clamp(abs(6.0 * fract(hue + vec3(3.0, 2.0, 1.0) / 3.0) - 3.0) - 1.0, 0.0, 1.0);
  return value * (1.0 + saturation * (pure - 1.0));
}`,
  ],
  [
    /^rotate2D$/,
    'mat2 rotate2D(float angle) { float c = cos(angle), s = sin(angle); return mat2(c, s, -s, c); }',
  ],
  [
    /^rotate3D$/,
    `mat3 rotate3D(float angle, vec3 axis) {
  vec3 n = normalize(axis), w = n * sin(angle);
  return mat3(cos(angle)) + (1.0 - cos(angle)) * outerProduct(n, n) + mat3(0.0, w.z, -w.y, -w.z, 0.0, w.x, w.y, -w.x, 0.0);
}`,
  ],
  [
    /^snoise[234]D$/,
    `float glisten_wrap(float x) { return x - 289.0 * floor(x * (1.0 / 289.0)); }
float glisten_shuffle(float seed, float cell, float corner) {
  float x = seed + glisten_wrap(cell) + corner;
  return glisten_wrap((34.0 * x + 1.0) * x);
}
float glisten_bump(vec4 slope, vec4 away, float reach) {
  float weight = max(reach - dot(away, away), 0.0);
  weight *= weight;
  return weight * weight * dot(slope, away) * (1.79284291400159 - 0.85373472095314 * dot(slope, slope));
}`,
  ],
  [
    /^snoise2D$/,
    `float snoise2D(vec2 at) {
  const float unskew = 0.211324865405187;
  vec2 cell = floor(at + (at.x + at.y) * 0.366025403784439), inside = at - cell + (cell.x + cell.y) * unskew;
  vec2 rank = inside.x > inside.y ? vec2(1.0, 0.0) : vec2(0.0, 1.0);
  float sum = 0.0;
  for (int n = 0; n < 3; n++) {
    vec2 corner = step(2.0 - float(n), rank);
    float seed = glisten_shuffle(glisten_shuffle(0.0, cell.y, corner.y), cell.x, corner.x);
    float around = 2.0 * fract(seed * 0.024390243902439) - 1.0;
    vec4 slope = vec4(around - floor(around + 0.5), abs(around) - 0.5, 0.0, 0.0);
    sum += glisten_bump(slope, vec4(inside - corner + float(n) * unskew, 0.0, 0.0), 0.5);
  }
  return 130.0 * sum;
}`,
  ],
  [
    /^snoise3D$/,
    `float snoise3D(vec3 at) {
  vec3 cell = floor(at + dot(at, vec3(1.0 / 3.0))), inside = at - cell + dot(cell, vec3(1.0 / 6.0));
  vec3 ahead = step(inside.yzx, inside), rank = ahead + 1.0 - ahead.zxy;
  float sum = 0.0;
  for (int n = 0; n < 4; n++) {
    vec3 corner = step(3.0 - float(n), rank);
    float seed = 0.0;
    for (int axis = 2; axis >= 0; axis--) seed = glisten_shuffle(seed, cell[axis], corner[axis]);
    vec2 square = vec2(int(seed) % 49 / 7, int(seed) % 7) * (2.0 * 0.142857142857) + (0.5 * 0.142857142857 - 1.0);
    float height = 1.0 - abs(square.x) - abs(square.y);
    if (height <= 0.0) square -= 2.0 * floor(square) + 1.0;
    sum += glisten_bump(vec4(square, height, 0.0), vec4(inside - corner + float(n) / 6.0, 0.0), 0.6);
  }
  return 42.0 * sum;
}`,
  ],
  [
    /^snoise4D$/,
    `float snoise4D(vec4 at) {
  const float unskew = 0.138196601125011;
  vec4 cell = floor(at + dot(at, vec4(0.309016994374947))), inside = at - cell + dot(cell, vec4(unskew));
  vec4 rank = vec4(0.0);
  for (int a = 0; a < 3; a++) for (int b = a + 1; b < 4; b++) {
    float ahead = step(inside[b], inside[a]);
    rank[a] += ahead;
    rank[b] += 1.0 - ahead;
  }
  float sum = 0.0;
  for (int n = 0; n < 5; n++) {
    vec4 corner = step(4.0 - float(n), rank);
    float seed = 0.0;
    for (int axis = 3; axis >= 0; axis--) seed = glisten_shuffle(seed, cell[axis], corner[axis]);
    vec3 cube = floor(7.0 * fract(seed * (1.0 / vec3(294.0, 49.0, 7.0)))) * (1.0 / 7.0) - 1.0;
    float height = 1.5 - dot(abs(cube), vec3(1.0));
    if (height < 0.0) cube += 1.0 - 2.0 * step(0.0, cube);
    sum += glisten_bump(vec4(cube, height), inside - corner + float(n) * unskew, 0.6);
  }
  return 49.0 * sum;
}`,
  ],
];
