// Random numbers and smooth noise, all from 0 to 1. Use with: #include "noise.glsl"
#ifndef GLISTEN_NOISE
#define GLISTEN_NOISE

// Integer mixing gives the same numbers on every GPU, and does not wear out in a long show as sin() does.
uint scramble(uint n) {
  n *= 0x9e3779b1u;
  n ^= n >> 15;
  return n * 0x85ebca77u;
}

// One number for each whole x, or for each cell of the unit grid.
float hash(float x) {
  return float(int(scramble(uint(int(floor(x))) + 71u) >> 8)) / 16777216.0;
}

uint cellBits(vec2 p) {
  ivec2 cell = ivec2(floor(p));
  return scramble(uint(cell.x + cell.y * 15731) + 71u);
}

float hash(vec2 p) {
  return float(int(cellBits(p) >> 8)) / 16777216.0;
}

// Three numbers for each cell.
vec3 hash3(vec2 p) {
  uint bits = scramble(cellBits(p));
  return vec3(ivec3(uvec3(bits >> 22, bits >> 12, bits >> 2) & 1023u)) / 1024.0;
}

// Value noise, with about one hill for each unit.
float noise(float x) {
  float cell = floor(x);
  return mix(hash(cell), hash(cell + 1.0), smoothstep(0.0, 1.0, x - cell));
}

float noise(vec2 p) {
  vec2 cell = floor(p), f = smoothstep(0.0, 1.0, p - cell);
  float below = mix(hash(cell), hash(cell + vec2(1.0, 0.0)), f.x);
  float above = mix(hash(cell + vec2(0.0, 1.0)), hash(cell + 1.0), f.x);
  return mix(below, above, f.y);
}

// Clouds: each octave of noise is twice as fine as the last, and half as strong.
float fbm(vec2 p, int octaves) {
  float sum = 0.0, weight = 1.0, total = 0.0;
  for (int octave = 0; octave < octaves; octave++) {
    sum += weight * noise(p);
    total += weight;
    weight *= 0.5;
    p = mat2(1.6, 1.2, -1.2, 1.6) * p + 17.0;
  }
  return sum / total;
}

// Cells around scattered points: the distances to the nearest point and the next, and the cell's hash.
vec3 voronoi(vec2 p) {
  vec3 best = vec3(8.0, 8.0, 0.0);
  for (int n = 0; n < 9; n++) {
    vec2 cell = floor(p) + vec2(n % 3 - 1, n / 3 - 1);
    vec3 random = hash3(cell);
    float d = distance(p, cell + 0.1 + 0.8 * random.xy);
    best = d < best.x ? vec3(d, best.x, random.z) : vec3(best.x, min(best.y, d), best.z);
  }
  return best;
}

#endif
