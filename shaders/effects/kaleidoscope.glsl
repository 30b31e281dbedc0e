#version 330
// Mirrors a slowly turning wedge of the picture around the centre. Under 2 mirrors it is off.
#include "audio.glsl"
#include "transform.glsl"

uniform sampler2D prev_layer;
uniform vec2 resolution;
uniform float time;

uniform float mirrors = 6.0; // 0..12 cc26
uniform float mirror_zoom = 1.0; // 0.5..3

out vec4 colour;

void main() {
  vec2 p = centred(resolution);
  if (round(mirrors) >= 2.0) {
    p = kaleidoscope(p.yx, round(mirrors)) / (mirror_zoom + 0.04 * kick);
    p = rotate(p, 0.06 * (time + mid_time)) + 0.08 * sin(time * vec2(0.11, 0.17));
  }
  colour = texture(prev_layer, mirror(uncentred(p, resolution)));
}
