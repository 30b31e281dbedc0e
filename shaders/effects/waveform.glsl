#version 330
// Draws the sound as an oscilloscope's line over the picture.
#include "audio.glsl"
#include "blend.glsl"
#include "sdf.glsl"

uniform sampler2D prev_layer;
uniform vec2 resolution;

uniform float waveform = 1.0; // 0..1 cc28
uniform float wave_height = 0.3; // 0..1
uniform vec3 wave_colour = vec3(0.3, 0.9, 1.0); // colour

out vec4 colour;

// The line is drawn through this many points.
const float POINTS = 128.0;

vec2 point(float n) {
  float x = n / POINTS;
  // Without --audio the texture is black, which would read as the lowest value.
  float value = volume > 0.0 ? 2.0 * texture(samples, vec2(x, 0.5)).r - 1.0 : 0.0;
  return vec2((x - 0.5) * resolution.x / resolution.y, wave_height * value * sin(PI * x));
}

void main() {
  vec2 uv = gl_FragCoord.xy / resolution;
  vec3 picture = texture(prev_layer, uv).rgb;
  vec2 p = centred(resolution);
  if (waveform > 0.0) {
    float n = round(uv.x * POINTS);
    vec2 nearest = point(n);
    float d = min(sdSegment(p, point(n - 1.0), nearest), sdSegment(p, nearest, point(n + 1.0)));
    // A shade behind the line keeps it readable over a bright picture.
    vec3 shaded = picture * (1.0 - 0.55 * exp(-40.0 * p.y * p.y));
    vec3 line = blendAdd(wave_colour * glow(d, 0.004) * exp(-60.0 * d), vec3(cover(d - 0.001, 1.0 / resolution.y)));
    picture = mix(picture, blendScreen(shaded, line), waveform);
  }
  colour = vec4(picture, 1.0);
}
