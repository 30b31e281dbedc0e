// Upright slats turn over one after another, with the next scene on their backs.
uniform float slat_count; // = 12.0

vec4 transition(vec2 uv) {
  float slat = floor(uv.x * slat_count);
  float turn = 3.14159265 * smoothstep(0.0, 1.0, progress * 1.7 - 0.7 * slat / slat_count);
  float across = (fract(uv.x * slat_count) - 0.5) / max(abs(cos(turn)), 1e-4);
  // The side that swings away from us is further off, and so shorter.
  float depth = 1.0 + 0.1 * across * sin(turn) * sign(cos(turn));
  vec2 at = vec2((slat + 0.5 + across) / slat_count, 0.5 + (uv.y - 0.5) * depth);
  if (abs(across) > 0.5 || abs(at.y - 0.5) > 0.5) return vec4(0.0, 0.0, 0.0, 1.0);
  vec4 face = cos(turn) > 0.0 ? getFromColor(at) : getToColor(at);
  return vec4(face.rgb * (1.0 - 0.6 * sin(turn)), 1.0);
}
