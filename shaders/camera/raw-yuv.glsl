#version 330
// Turns the layout of --video-yuv back into RGB: Y is in red, and U and V take turns by column in green.
#include "camera.glsl"

uniform sampler2D video;
uniform vec2 video_resolution;
uniform vec2 resolution;

out vec4 colour;

void main() {
  ivec2 at = ivec2(cameraUv(gl_FragCoord.xy, resolution, video_resolution) * video_resolution);
  float y = 1.164 * (texelFetch(video, at, 0).r - 16.0 / 255.0);
  float u = texelFetch(video, ivec2(at.x & ~1, at.y), 0).g - 128.0 / 255.0;
  float v = texelFetch(video, ivec2(at.x | 1, at.y), 0).g - 128.0 / 255.0;
  // Until there is a picture the texture is black, and zeros in YUV are green.
  colour = y < -0.06 ? vec4(0.0, 0.0, 0.0, 1.0) : vec4(y + 1.596 * v, y - 0.392 * u - 0.813 * v, y + 2.017 * u, 1.0);
}
