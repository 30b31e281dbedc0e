// The next scene prints through as a halftone, its bright parts first.
uniform float dot_rows; // = 22.0

vec4 transition(vec2 uv) {
  mat2 slant = mat2(0.866, 0.5, -0.5, 0.866);
  vec2 scale = vec2(ratio, 1.0) * dot_rows;
  vec2 p = slant * ((uv - 0.5) * scale);
  vec2 centre = floor(p) + 0.5;
  vec2 place = clamp(0.5 + centre * slant / scale, 0.0, 1.0);
  float light = clamp(dot(getToColor(place).rgb, vec3(0.3, 0.6, 0.1)), 0.0, 1.0);
  float delay = 0.3 * (1.0 - light) + 0.3 * place.x;
  float radius = mix(-0.05, 0.76, smoothstep(delay, delay + 0.4, progress));
  return mix(getToColor(uv), getFromColor(uv), smoothstep(-0.04, 0.04, length(p - centre) - radius));
}
