// A slanted edge of light crosses the picture, and bends what is next to it.
uniform float sweep_angle; // = 0.35

vec4 transition(vec2 uv) {
  vec2 way = vec2(cos(sweep_angle), sin(sweep_angle));
  float along = dot((uv - 0.5) * vec2(ratio, 1.0), way) / dot(abs(way), vec2(ratio, 1.0));
  float past = (smoothstep(0.0, 1.0, progress) - 0.5) * 1.4 - along;
  float near = 1.0 - smoothstep(0.0, 0.2, abs(past));
  vec2 bent = uv - way * past * near * near * 0.9;
  vec4 picture = mix(getFromColor(bent), getToColor(bent), smoothstep(-0.012, 0.012, past));
  return picture + vec4(1.0, 0.9, 0.8, 0.0) * (0.12 * near * near + 0.7 * pow(near, 120.0));
}
