#version 330
// A poster of flat tiles. On each beat some of them turn a quarter. A breakdown drains the colour.
#include "scene.glsl"

uniform float rows = 4.0; // 2..12 cc23
uniform float split = 0.3; // 0..1 cc24
uniform float bar;
uniform float breakdown;
uniform float drop;

vec3 ink(float n) {
  n = mod(n, 5.0);
  if (n < 1.0) return hex(0x11101a);
  if (n < 2.0) return hex(0xe8391f);
  if (n < 3.0) return hex(0xf3e6cc);
  return n < 4.0 ? hex(0x16429e) : hex(0xf7ab14);
}

// The distance to a tile's figure, for q from -0.5 to 0.5.
float figure(vec2 q, float kind, float loudness) {
  float corner = length(q + 0.5);
  if (kind < 0.22) return corner - 1.0;
  if (kind < 0.38) return max(corner - 1.0, (abs(fract(corner * 3.5 + 0.25) - 0.5) - 0.17 - 0.16 * loudness) / 3.5);
  if (kind < 0.54) return sdCircle(q, 0.24 + 0.22 * min(loudness, 1.1));
  if (kind < 0.68) return min(sdCircle(q - vec2(0.0, 0.5), 0.5), max(sdCircle(q, 0.5), q.y));
  if (kind < 0.8) return max(corner - 1.0, length(q - 0.5) - 1.0);
  if (kind < 0.9) return (q.x + q.y) * 0.707;
  return (abs(fract(q.x * 3.0) - 0.5) - 0.12 - 0.25 * loudness) / 3.0;
}

vec3 scene(vec2 p) {
  float scale = round(rows) * (1.0 - 0.012 * thump() - 0.1 * punch * drop);
  vec2 grid = p * scale + vec2(0.12 * flow(), 0.5 * round(rows));
  if (hash(grid + 99.0) < split) {
    grid *= 2.0;
    scale *= 2.0;
  }
  vec3 random = hash3(grid);
  float turn = hash(grid + 31.0);

  // A tile turns once in a bar, on a beat of its own.
  float quarters = glide((bpm > 0.0 ? bar : pace() / 4.0) + floor(16.0 * turn) / 4.0, 0.2);
  vec2 q = rotate(fract(grid) - 0.5, 0.5 * PI * mod(quarters, 4.0));
  float d = figure(q, random.x, band(fract(turn * 7.0)));

  float paper = floor(5.0 * random.y);
  vec3 colour = mix(ink(paper), ink(paper + 1.0 + floor(4.0 * random.z)), cover(d, scale * PIXEL));
  colour = mix(colour, vec3(dot(colour, vec3(0.3, 0.55, 0.15))), 0.85 * breakdown);
  return colour * (0.96 + 0.06 * hash(gl_FragCoord.xy));
}
