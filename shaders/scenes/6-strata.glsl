#version 330
// Sheets of cut paper slide over each other. Each sheet's edge lights up with its own band.
#include "scene.glsl"

uniform float sheets = 11.0; // 4..24 cc23
uniform float swirl = 0.6; // 0..1.2 cc24
uniform float breakdown;
uniform float drop;

const vec2 TO_LAMP = vec2(-0.012, 0.02);

// In sheets above the floor of the hollow.
float height(vec2 p) {
  float t = 0.3 * flow();
  float hollow = length(p * vec2(0.8, 1.0));
  p *= 3.2;
  p += swirl * sin(1.1 * p.yx + vec2(t, 2.0 - 0.8 * t));
  p += 0.45 * swirl * sin(2.3 * p.yx + vec2(4.0 - 1.3 * t, t));
  float waves = sin(1.2 * p.x + 0.4 * t) * sin(1.4 * p.y - 0.5 * t + 1.0);
  return sheets * (0.16 + 0.24 * waves + 0.95 * hollow - 0.045 * thump() + 0.35 * breakdown - 0.2 * punch * drop);
}

vec3 paper(float t) {
  vec3 warm = ramp(2.0 * t, hex(0xfff0b3), hex(0xffa62b), hex(0xf0343f), hex(0x8f1464));
  vec3 cool = ramp(2.0 * t - 1.0, warm, hex(0x2b1a70), hex(0x0b4f78), hex(0x04182e));
  return t < 0.5 ? warm : cool;
}

vec3 scene(vec2 p) {
  float h = height(p);
  float sheet = floor(h), up = h - sheet;
  float perPixel = fwidth(h);
  float towardsLamp = height(p + TO_LAMP) - h;

  float shadow = smoothstep(0.0, 1.0, (up + towardsLamp - 1.0) / (abs(towardsLamp) + 0.02) + 0.25);
  float crease = smoothstep(0.55, 1.0, up);
  // Light that bounces between sheets takes their colour, so a shadow is deeper in hue and not grey.
  vec3 colour = paper(sheet / sheets);
  colour = mix(colour, colour * colour * vec3(0.75, 0.5, 0.6), 0.6 * shadow + 0.3 * crease);

  vec3 next = paper((sheet + 1.0) / sheets);
  colour = mix(next, colour, clamp((1.0 - up) / perPixel, 0.0, 1.0));
  float edge = glow(min(up, 1.0 - up) / perPixel * PIXEL, 0.0015);
  return colour + (colour + 0.25) * edge * edge * (0.3 + 2.0 * band(sheet / sheets));
}
