#version 330
// A rose window that opens for ever. The bass lights its heart, and the treble its rim.
#include "scene.glsl"

uniform float petals = 12.0; // 5..20 cc23
uniform float shards = 1.0; // 0.5..2 cc24
uniform float breakdown;
uniform float drop;

vec3 glass(float pick) {
  if (pick < 0.42) return vec3(0.01, 0.07, 1.0);
  if (pick < 0.6) return vec3(0.0, 0.5, 0.75);
  if (pick < 0.8) return vec3(1.0, 0.015, 0.07);
  return pick < 0.9 ? vec3(0.35, 0.02, 0.7) : vec3(1.3, 0.55, 0.03);
}

vec3 scene(vec2 p) {
  float count = round(petals);
  vec2 wheel = polar(rotate(p, 0.03 * flow()));
  float r = wheel.x;
  // On a logarithmic scale, every ring of arches is the same shape as the one inside it.
  float perWedge = count / TAU;
  vec2 q = vec2(abs(fract(wheel.y * count) - 0.5), perWedge * log(r + 1e-4) - 0.16 * flow() - 0.05 * thump());
  float pixel = perWedge * PIXEL / r;

  // Rows of pointed arches, every other one shifted by half, each standing behind the last.
  float row = floor(q.y / 0.8);
  vec2 arch = vec2(mod(row, 2.0) < 1.0 ? q.x : 0.5 - q.x, q.y - 0.8 * row);
  float front = sdCircle(arch + vec2(0.39, 0.0), 0.89);
  float stone = abs(front);
  if (front > 0.0) {
    arch = vec2(0.5 - arch.x, arch.y - 0.8);
    row += 1.0;
  }
  float oculus = sdCircle(arch - vec2(0.0, 0.1), 0.25);
  stone = min(stone - 0.03, abs(oculus) - 0.014);

  bool inside = oculus < 0.0;
  vec2 pane = inside ? kaleidoscope(vec2(arch.y - 0.1, arch.x), 6.0) * 1.7 : arch;
  vec3 cell = voronoi(pane * 6.0 * shards + 13.0 * mod(row, 64.0));
  float lead = (cell.y - cell.x) / (12.0 * shards);

  float pick = inside ? 0.6 + 0.4 * fract(cell.z * 1.5) : fract(0.72 * cell.z + 0.3 * step(0.7, hash(row)));
  float sun = 0.36 + 1.9 * pow(band(1.3 * r + 0.15 * cell.z), 2.0) + 0.25 * sin(time + 40.0 * cell.z);
  vec3 light = (glass(pick) + 0.01) * sun * (0.35 + 22.0 * min(lead, stone + 0.02)) * 2.8 * exp((1.2 * drop - 1.9 - 4.0 * breakdown) * r);
  light *= cover(0.003 - lead, pixel) * cover(-stone, pixel) * smoothstep(0.01, 0.06, r);
  return expose(light + vec3(1.0, 0.6, 0.25) * (3.0 + 5.0 * thump()) * exp(-34.0 * r));
}
