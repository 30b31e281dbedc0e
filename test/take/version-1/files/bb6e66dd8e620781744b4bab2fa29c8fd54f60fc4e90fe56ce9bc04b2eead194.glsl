#version 130
out vec4 colour;
#include "base.glsl"
uniform float m1, volume;
uniform float knob; // 0..1 cc21
uniform vec2 mouse;
uniform sampler2D video;
void main() { colour = vec4(base + vec3(mouse.x, m1, knob + step(0.1, volume)) + texture(video, vec2(0.5)).rgb, 1.0); }
