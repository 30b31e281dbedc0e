#version 330
// Change a number, and save.
uniform vec2 resolution;
uniform float time, bass, kick; // Glisten fills these in
uniform float count = 9.0; // 1..30
out vec4 colour;

void main() {
  vec2 p = (gl_FragCoord.xy - 0.5 * resolution) / resolution.y;
  float r = length(p) - 0.08 * bass + 0.03 * sin(5.0 * atan(p.y, p.x) + time) * length(p);
  float ring = (0.08 + 0.2 * kick) / (0.1 + abs(sin(r * count * 3.0 - time)));
  vec3 tint = 0.55 + 0.45 * cos(time * 0.3 + r * 5.0 + vec3(0.0, 2.0, 4.0));
  colour = vec4(tint * ring, 1.0);
}
