// The next scene opens from the middle, through a lens whose rim splits the colours.
vec4 either(vec2 uv, float inside) {
  return mix(getFromColor(uv), getToColor(uv), inside);
}

vec4 transition(vec2 uv) {
  vec2 p = (uv - 0.5) * vec2(ratio, 1.0);
  float radius = mix(-0.12, 0.12 + 0.5 * length(vec2(ratio, 1.0)), smoothstep(0.0, 1.0, progress));
  float rim = length(p) - radius;
  vec2 pull = (uv - 0.5) * 0.22 * (1.0 - smoothstep(0.0, 0.12, abs(rim)));
  vec3 inside = 1.0 - smoothstep(-0.006, 0.006, rim + vec3(-0.006, 0.0, 0.006));
  return vec4(either(uv - pull, inside.r).r, either(uv - 0.85 * pull, inside.g).g, either(uv - 0.7 * pull, inside.b).b, 1.0);
}
