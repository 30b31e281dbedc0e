#version 330
// Prints the camera in dots of three inks, which slip out of register on each kick.
#include "audio.glsl"
#include "camera.glsl"
#include "palette.glsl"
#include "sdf.glsl"

uniform sampler2D video;
uniform vec2 video_resolution;
uniform vec2 resolution;

uniform float dots = 70.0; // 20..160 cc23

out vec4 colour;

// How much of this pixel the ink that absorbs one channel covers.
float screen(int channel, float angle) {
  float pitch = resolution.y / dots;
  vec2 grid = rotate(gl_FragCoord.xy, angle) / pitch;
  vec2 centre = rotate(round(grid) + vec2(1.2 * kick, 0.0), -angle) * pitch;
  float ink = 1.0 - texture(video, cameraUv(centre, resolution, video_resolution))[channel];
  return cover(sdCircle(tile(grid, 1.0), 0.7 * ink), 1.0 / pitch);
}

void main() {
  vec3 paper = hex(0xfaf1dc);
  paper *= mix(vec3(1.0), hex(0x0a9fd8), screen(0, 0.26));
  paper *= mix(vec3(1.0), hex(0xf01f7a), screen(1, 1.31));
  paper *= mix(vec3(1.0), hex(0xffe01a), screen(2, 2.36));
  colour = vec4(paper, 1.0);
}
