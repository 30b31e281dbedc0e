#version 330
// Neon gates over a wet floor. One passes on each beat, and the colour changes on each bar.
#include "scene.glsl"

uniform float sides = 3.0; // 3..8 cc23
uniform float twist = 0.4; // 0..1 cc24
uniform float bar;
uniform float breakdown;
uniform float drop;

const int GATES = 12;
const float FLOOR = -0.17;

vec3 scene(vec2 p) {
  p = rotate(p, 0.05 * sin(0.31 * time)) - vec2(0.0, 0.03);
  float below = max(FLOOR - p.y, 0.0);
  float ripple = noise(vec2(p.x * 1.2, 0.5) / (below + 0.04) * vec2(1.0, 9.0) + vec2(0.0, 3.0 * flow())) - 0.5;
  p += vec2(0.12 * ripple * below, 2.3 * below);

  vec2 wheel = polar(vec2(p.y, -p.x));
  float count = round(sides);
  float radius = 0.18 + 0.025 * count + 0.02 * thump() - 0.08 * breakdown + 0.12 * punch * drop;
  float turn = twist * 0.06 * sin(0.2 * flow() + 0.5);
  float beats = bpm > 0.0 ? 4.0 * bar : pace();
  float passed = mix(beats, glide(beats, 0.9), 0.6);
  vec3 light = vec3(0.25, 0.03, 0.5) * (0.004 + 0.003 * thump()) / (dot(p, p) + 0.012);
  for (int n = 0; n < GATES; n++) {
    float number = floor(passed) + float(n);
    float z = float(n + 1) - fract(passed);
    float scale = 0.1 + 0.42 * z;
    // The angle to the middle of the nearest side. Its cosine is a short series, which is quicker than cos().
    float angle = (fract((wheel.y + turn * z) * count + 0.5) - 0.5) * TAU / count;
    float square = angle * angle;
    float tube = abs(wheel.x * scale * (1.0 - square * (0.5 - 0.0402 * square)) - radius);

    vec3 neon = mix(vec3(1.0, 0.02, 0.25), vec3(0.01, 0.5, 1.0), step(4.0, mod(number, 8.0)));
    float halo = glow(tube, 0.012);
    float fade = smoothstep(0.1, 0.9, z) * smoothstep(0.0, 6.0, float(GATES) - z);
    float power = fade * (0.55 + 0.9 * punch * mix(bass, treble, z / float(GATES)));
    light += power * (neon * 2.2 * halo * halo + (neon + 0.3) * 2.0 * cover(tube - 0.002, 1.5 * PIXEL * scale));
  }
  if (below > 0.0) light *= (0.4 + 0.4 * ripple) * exp(-4.0 * below);
  light += vec3(0.3, 0.1, 0.8) * 0.25 * pow(glow(p.y - FLOOR, 0.006), 2.0) * exp(-3.0 * p.x * p.x);
  return expose(light * light / (light + 0.02));
}
