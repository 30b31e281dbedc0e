#version 330
// A bad signal: the colours part on each kick, and strips of the picture tear sideways on each snare.
#include "audio.glsl"
#include "noise.glsl"
#include "transform.glsl"

uniform sampler2D prev_layer;
uniform vec2 resolution;
uniform float time;

uniform float glitch = 0.5; // 0..1 cc27

out vec4 colour;

void main() {
  vec2 uv = gl_FragCoord.xy / resolution;
  // The tears change place only twice a second, which keeps this from being a strobe.
  float moment = floor(2.0 * time);
  float strip = floor(uv.y * 9.0 + 2.5 * noise(uv.y * 14.0 + 7.0 * mod(moment, 500.0)));
  vec3 random = hash3(vec2(strip, moment));
  float torn = step(random.x, 0.5 * glitch) * glitch * (0.15 + snare);

  uv.x += 0.3 * torn * (random.y - 0.5);
  vec2 apart = vec2(0.012 * glitch * (0.2 + kick) + 0.025 * torn, 0.0);
  colour = vec4(
    texture(prev_layer, mirror(uv + apart)).r,
    texture(prev_layer, mirror(uv)).g,
    texture(prev_layer, mirror(uv - apart)).b,
    1.0);
  colour.rgb *= 1.0 - 0.5 * min(torn, 1.0) * step(2.0, mod(gl_FragCoord.y, 4.0));
}
