#version 330
// An effect reads the picture below it as prev_layer. This one pulls the colours apart.
uniform sampler2D prev_layer;
uniform vec2 resolution;
uniform float split = 0.01; // 0..0.1
out vec4 colour;

vec4 zoomed(float by) {
  return texture(prev_layer, mix(gl_FragCoord.xy / resolution, vec2(0.5), by));
}

void main() {
  colour = vec4(zoomed(0.0).r, zoomed(split).g, zoomed(2.0 * split).b, 1.0);
}
