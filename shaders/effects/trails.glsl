#version 330
// What is bright leaves a trail, which streams outwards and changes colour as it fades.
// The trail lives in a buffer of its own, so it needs no --backbuffer.
#include "audio.glsl"
#include "palette.glsl"

uniform sampler2D prev_layer;
uniform sampler2D u_doubleBuffer0; // 0.5
uniform vec2 u_resolution;
uniform float u_delta;

uniform float trails = 0.6; // 0..1 cc25
uniform float trail_zoom = 0.3; // -1..1
uniform float trail_spin = 0.0; // -1..1

out vec4 colour;

void main() {
  vec2 uv = gl_FragCoord.xy / u_resolution;
  vec3 picture = texture(prev_layer, uv).rgb;
#ifdef DOUBLE_BUFFER_0
  vec2 p = rotate(centred(u_resolution), trail_spin * u_delta) * exp(-trail_zoom * (1.0 + 2.0 * kick) * u_delta);
  vec3 past = shiftHue(texture(u_doubleBuffer0, uncentred(p, u_resolution)).rgb, -0.3 * u_delta);
  float kept = exp(-u_delta / (0.01 + trails * trails));
  colour = vec4(max(picture * smoothstep(0.3, 0.8, luma(picture)), clamp(past, 0.0, 1.0) * kept), 1.0);
#else
  // A trail shows only over what is darker, so flat bright colours stay as they are.
  vec3 trail = texture(u_doubleBuffer0, uv).rgb * min(4.0 * trails, 0.85);
  colour = vec4(mix(picture, max(picture, trail), smoothstep(0.0, 0.15, luma(trail) - luma(picture))), 1.0);
#endif
}
