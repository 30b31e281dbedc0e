// The picture burns away in patches, like film in a projector's gate.
uniform vec3 burn_colour; // = vec3(1.0, 0.35, 0.08)

float speck(vec2 cell) {
  vec3 p = fract(cell.xyx * vec3(0.1317, 0.1129, 0.0971));
  p += dot(p, p.yzx + 27.19);
  return fract((p.x + p.y) * p.z);
}

float blotch(vec2 p) {
  vec2 cell = floor(p);
  vec2 f = smoothstep(0.0, 1.0, p - cell);
  return mix(mix(speck(cell), speck(cell + vec2(1, 0)), f.x), mix(speck(cell + vec2(0, 1)), speck(cell + 1.0), f.x), f.y);
}

vec4 transition(vec2 uv) {
  vec2 p = uv * vec2(ratio, 1.0) * 3.0 + 11.0;
  float thickness = 0.62 * blotch(p) + 0.26 * blotch(p * 2.7) + 0.12 * blotch(p * 8.3);
  float left = thickness - mix(-0.15, 1.03, progress);
  vec4 scorched = getFromColor(uv) * vec4(vec3(smoothstep(0.0, 0.15, left)), 1.0);
  float ember = (1.0 - smoothstep(0.0, left > 0.0 ? 0.05 : 0.012, abs(left)));
  vec4 picture = mix(getToColor(uv), scorched, smoothstep(-0.004, 0.004, left));
  return picture + vec4(burn_colour * ember * 1.4 + pow(ember, 12.0) * 0.5, 0.0);
}
