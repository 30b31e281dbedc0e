#version 330
// The liveview of a Sony ActionCam. Give --sony; c stops and starts it.
#include "camera.glsl"

uniform sampler2D sony;
uniform vec2 sony_resolution;
uniform vec2 resolution;

out vec4 colour;

void main() {
  colour = vec4(texture(sony, cameraUv(gl_FragCoord.xy, resolution, sony_resolution)).rgb, 1.0);
}
