// Moving, turning and folding the plane. Use with: #include "transform.glsl"
#ifndef GLISTEN_TRANSFORM
#define GLISTEN_TRANSFORM

#ifndef PI
#define PI 3.14159265359
#endif
#ifndef TAU
#define TAU 6.28318530718
#endif

// This pixel, with 0 at the centre of a picture of that size, and y from -0.5 to 0.5.
vec2 centred(vec2 size) {
  return (gl_FragCoord.xy - 0.5 * size) / size.y;
}

// Back from centred() to texture coordinates.
vec2 uncentred(vec2 p, vec2 size) {
  return p * size.y / size + 0.5;
}

// Turns anticlockwise.
vec2 rotate(vec2 p, float angle) {
  float c = cos(angle), s = sin(angle);
  return vec2(c * p.x - s * p.y, s * p.x + c * p.y);
}

// The distance from the centre, and the turn from 0 to 1, anticlockwise from the left.
vec2 polar(vec2 p) {
  return vec2(length(p), atan(p.y, p.x) / TAU + 0.5);
}

// Repeats the square of that size around the origin.
vec2 tile(vec2 p, float size) {
  return p - size * round(p / size);
}

// Reflects back and forth, so that the result stays between 0 and 1.
vec2 mirror(vec2 uv) {
  return abs(tile(uv, 2.0));
}

// Folds the plane into one half of a wedge that points along x.
vec2 kaleidoscope(vec2 p, float wedges) {
  float wedge = TAU / wedges;
  float angle = atan(p.y, p.x);
  angle = abs(angle - wedge * round(angle / wedge));
  return length(p) * vec2(cos(angle), sin(angle));
}

// Like floor(x), but eases up to each whole number during the first `share` of the step after it.
float glide(float x, float share) {
  float left = 1.0 - min(fract(x) / share, 1.0);
  return floor(x) - left * left * left;
}

#endif
