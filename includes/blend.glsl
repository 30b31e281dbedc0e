// The blend modes of an image editor, for colours from 0 to 1. Use with: #include "blend.glsl"
// For part of the effect: mix(below, blendScreen(below, above), opacity).
#ifndef GLISTEN_BLEND
#define GLISTEN_BLEND

vec3 blendAdd(vec3 below, vec3 above) {
  return min(below + above, 1.0);
}

vec3 blendMultiply(vec3 below, vec3 above) {
  return below * above;
}

vec3 blendScreen(vec3 below, vec3 above) {
  return below + above - below * above;
}

vec3 blendOverlay(vec3 below, vec3 above) {
  return mix(2.0 * below * above, blendScreen(2.0 * below - 1.0, above), step(0.5, below));
}

vec3 blendLighten(vec3 below, vec3 above) {
  return max(below, above);
}

vec3 blendDarken(vec3 below, vec3 above) {
  return min(below, above);
}

vec3 blendDifference(vec3 below, vec3 above) {
  return abs(below - above);
}

#endif
