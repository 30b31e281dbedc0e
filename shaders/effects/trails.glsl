#version 330
// What is bright leaves a trail, which streams outwards and turns to one colour as it fades.
// The trail lives in a buffer of its own, so it needs no --backbuffer.
#include "audio.glsl"
#include "transform.glsl"

uniform sampler2D prev_layer;
uniform sampler2D u_doubleBuffer0; // 0.5
uniform vec2 u_resolution;
uniform float u_delta;

uniform float trails = 0.75; // 0..1 cc25
uniform float trail_zoom = 0.3; // -1..1
uniform float trail_spin = 0.0; // -1..1
uniform vec3 trail_colour = vec3(0.7, 0.1, 1.0); // colour

out vec4 colour;

float brightest(vec3 rgb) {
  return max(rgb.r, max(rgb.g, rgb.b));
}

void main() {
  vec2 uv = gl_FragCoord.xy / u_resolution;
  vec3 picture = texture(prev_layer, uv).rgb;
#ifdef DOUBLE_BUFFER_0
  vec2 p = rotate(centred(u_resolution), trail_spin * u_delta) * exp(-trail_zoom * (1.0 + 2.0 * kick) * u_delta);
  vec3 past = texture(u_doubleBuffer0, uncentred(p, u_resolution)).rgb;
  // The channels that trail_colour lacks fade first. Going by u_delta, it looks the same at any frame rate.
  vec3 kept = exp(-u_delta * (4.0 - 3.0 * trail_colour) / (0.01 + trails * trails));
  colour = vec4(max(picture * smoothstep(0.5, 1.0, brightest(picture)), past * kept), 1.0);
#else
  // A trail shows only over what is dark, so bright colours stay as they are.
  vec3 trail = texture(u_doubleBuffer0, uv).rgb * min(4.0 * trails, 1.0);
  colour = vec4(picture + max(trail - picture, 0.0) * (1.0 - brightest(picture)), 1.0);
#endif
}
