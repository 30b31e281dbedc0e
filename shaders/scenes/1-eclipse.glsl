#version 330
// Mountains drift past under an eclipse, whose corona is the spectrum. Night falls in a breakdown.
#include "scene.glsl"

uniform float mist = 0.5; // 0..1 cc23
uniform float corona = 1.0; // 0..2 cc24
uniform float breakdown;
uniform float drop;

const vec2 SUN = vec2(0.0, 0.14);
const int RANGES = 5;

vec3 dusk(float t) {
  return ramp(t, hex(0x0a0524), hex(0x5c1266), hex(0xf0435c), hex(0xffd08a));
}

vec3 sky(vec2 p) {
  vec2 q = p - SUN;
  float rim = sdCircle(q, 0.17 + 0.014 * thump());
  float around = abs(atan(q.x, q.y)) / PI;
  float streaks = 0.6 * noise(vec2(around * 46.0, rim * 3.0 - flow())) + 0.4 * noise(around * 150.0 + time);
  float reach = corona * (1.0 + 1.5 * punch * drop) * (0.025 + 0.2 * band(around * 1.2)) * (0.25 + streaks * streaks * 1.6) + 0.004;
  float flare = exp(-max(rim, 0.0) / reach);

  vec3 colour = dusk((0.8 - 0.5 * breakdown) * exp(-2.9 * (p.y + 0.06) - 0.7 * p.x * p.x) + 0.75 * flare);
  colour += hex(0xffe9c9) * glow(rim, 0.003);

  vec3 star = hash3(p * 45.0);
  float point = cover(sdCircle(fract(p * 45.0) - 0.2 - 0.6 * star.xy, 0.03), 68.0 * PIXEL);
  colour += point * step(0.88, star.z) * max(p.y, 0.0) * (1.4 + sin(time + 90.0 * star.x) + punch * treble);
  return mix(colour, dusk(0.2 * exp(22.0 * min(rim, 0.0))), cover(rim + 0.001, PIXEL));
}

// Straight slopes between random heights look like rock, where smooth noise looks like dunes.
float crags(float x) {
  float cell = floor(x);
  return mix(hash(cell), hash(cell + 1.0), x - cell);
}

vec3 scene(vec2 p) {
  vec3 colour = sky(p);
  if (p.y > 0.2) return colour;
  for (int range = 0; range < RANGES; range++) {
    float near = float(range) / float(RANGES - 1);
    float x = p.x * mix(6.5, 2.6, near) + flow() * mix(0.06, 0.7, near * near) + 37.0 * float(range);
    float rock = 0.62 * crags(x) + 0.27 * crags(2.7 * x) + 0.11 * crags(7.9 * x);
    float height = mix(0.13, 0.24, near) * (0.65 + 0.9 * abs(p.x) / (0.6 + abs(p.x)));
    float foot = mix(-0.11, -0.52, near);
    float depth = foot + rock * height - p.y;
    float haze = mist * 0.42 * (1.0 - smoothstep(-0.1, 0.12, p.y - foot)) * (1.0 - 0.7 * near);
    float lit = exp(-2.5 * p.x * p.x);
    float edge = glow(depth, 0.0015) * lit * (0.2 + 0.5 * band(0.9 - 0.8 * near));
    colour = mix(colour, dusk(((0.42 + 0.14 * lit) * (1.0 - near) + haze) * (1.0 - 0.5 * breakdown) + edge), cover(-depth, 1.3 * PIXEL));
  }
  return colour;
}
