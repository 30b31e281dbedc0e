// Choosing and grading colours. Use with: #include "palette.glsl"
#ifndef GLISTEN_PALETTE
#define GLISTEN_PALETTE

#include "transform.glsl"

// A colour as a designer writes it: hex(0xff8800).
vec3 hex(int code) {
  return vec3(ivec3(code >> 16, code >> 8, code) & 255) / 255.0;
}

float luma(vec3 colour) {
  return dot(colour, vec3(0.2126, 0.7152, 0.0722));
}

// From a to d as t goes from 0 to 1.
vec3 ramp(float t, vec3 a, vec3 b, vec3 c, vec3 d) {
  vec3 share = clamp(3.0 * t - vec3(0.0, 1.0, 2.0), 0.0, 1.0);
  return mix(mix(mix(a, b, share.x), c, share.y), d, share.z);
}

// Red, green, blue and back to red, once for each unit of t.
vec3 rainbow(float t) {
  return 0.5 + 0.5 * cos(TAU * (t - vec3(0.0, 1.0, 2.0) / 3.0));
}

// Black through wine and orange to pale yellow.
vec3 ember(float t) {
  return ramp(t, hex(0x05010f), hex(0x8a1253), hex(0xff6a2b), hex(0xfff2b8));
}

// Black through navy and teal to pale mint.
vec3 lagoon(float t) {
  return ramp(t, hex(0x01030f), hex(0x0f3d8a), hex(0x12bfc2), hex(0xe2ffe9));
}

// Turns the colour wheel. A third of a turn takes red to green; greys stay as they are.
vec3 shiftHue(vec3 colour, float turns) {
  vec3 grey = vec3(dot(colour, vec3(1.0 / 3.0)));
  return grey + (colour - grey) * cos(TAU * turns) + (colour.brg - colour.gbr) * sin(TAU * turns) / sqrt(3.0);
}

// Turns light of any strength into a colour for the screen. Strong light burns out towards white.
vec3 expose(vec3 light) {
  return sqrt(1.0 - exp(-max(light, 0.0)));
}

#endif
