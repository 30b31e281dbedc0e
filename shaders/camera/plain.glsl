#version 330
// The camera, filling the picture without being stretched. Press v, or give --camera.
#include "camera.glsl"

uniform sampler2D video;
uniform vec2 video_resolution;
uniform vec2 resolution;

uniform bool selfie = false;

out vec4 colour;

void main() {
  vec2 uv = cameraUv(gl_FragCoord.xy, resolution, video_resolution);
  if (selfie) uv.x = 1.0 - uv.x;
  colour = vec4(texture(video, uv).rgb, 1.0);
}
