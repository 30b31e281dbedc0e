#version 330
// Traces the camera's edges in neon, which burns brighter with the bass.
#include "audio.glsl"
#include "camera.glsl"
#include "palette.glsl"

uniform sampler2D video;
uniform vec2 video_resolution;
uniform vec2 resolution;
uniform float time;

uniform float edges = 2.5; // 0..12 cc23
uniform float ghost = 0.4; // 0..1 cc24

out vec4 colour;

float brightness(vec2 offset) {
  vec2 pixel = gl_FragCoord.xy + offset * resolution.y / 300.0;
  return luma(texture(video, cameraUv(pixel, resolution, video_resolution)).rgb);
}

void main() {
  vec4 around = vec4(brightness(vec2(1, 0)), brightness(vec2(-1, 0)), brightness(vec2(0, 1)), brightness(vec2(0, -1)));
  float edge = length(around.xz - around.yw) * edges * (1.0 + bass);
  vec3 neon = rainbow(0.5 * length(centred(resolution)) - 0.05 * (time + level_time)) + 0.05;
  colour = vec4(expose(neon * neon * edge * edge * 3.0) + ghost * lagoon(dot(around, vec4(0.1))), 1.0);
}
