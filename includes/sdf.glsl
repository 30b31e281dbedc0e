// Signed distances to shapes around the origin: negative inside. Use with: #include "sdf.glsl"
#ifndef GLISTEN_SDF
#define GLISTEN_SDF

#include "transform.glsl"

float sdCircle(vec2 p, float radius) {
  return length(p) - radius;
}

float sdBox(vec2 p, vec2 halfSize) {
  vec2 beyond = abs(p) - halfSize;
  return length(max(beyond, 0.0)) + min(max(beyond.x, beyond.y), 0.0);
}

float sdSegment(vec2 p, vec2 from, vec2 to) {
  vec2 along = to - from;
  return distance(p, from + along * clamp(dot(p - from, along) / dot(along, along), 0.0, 1.0));
}

// A regular polygon that stands on a side. The radius reaches the middle of each side.
float sdPolygon(vec2 p, float radius, float sides) {
  vec2 q = kaleidoscope(vec2(-p.y, p.x), sides);
  vec2 beyond = vec2(q.x - radius, max(q.y - radius * tan(PI / sides), 0.0));
  return length(beyond) * sign(beyond.x);
}

float sdSphere(vec3 p, float radius) {
  return length(p) - radius;
}

float sdBox(vec3 p, vec3 halfSize) {
  vec3 beyond = abs(p) - halfSize;
  return length(max(beyond, 0.0)) + min(max(beyond.x, max(beyond.y, beyond.z)), 0.0);
}

// A ring that lies flat, around the y axis.
float sdTorus(vec3 p, float radius, float thickness) {
  return sdCircle(vec2(sdCircle(p.xz, radius), p.y), thickness);
}

// Like min(), but shapes closer than `reach` melt together.
float smoothUnion(float a, float b, float reach) {
  float overlap = max(1.0 - abs(a - b) / reach, 0.0);
  return min(a, b) - 0.25 * reach * overlap * overlap;
}

// How much of a pixel of that size a shape covers: an edge without jags.
float cover(float d, float pixel) {
  return clamp(0.5 - d / pixel, 0.0, 1.0);
}

// Light around a line: 1 on it, and a half at `width` from it.
float glow(float d, float width) {
  return width / (abs(d) + width);
}

#endif
