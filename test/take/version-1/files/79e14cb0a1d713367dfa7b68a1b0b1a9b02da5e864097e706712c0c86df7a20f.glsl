#version 130
out vec4 colour;
uniform sampler2D prev_layer;
uniform float gain;
void main() { colour = vec4(gain * texture(prev_layer, vec2(0.5)).rgb, 1.0); }
