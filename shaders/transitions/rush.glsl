// We fly into one scene and out of the next, with streaks where the speed is greatest.
const int STEPS = 8;

vec4 transition(vec2 uv) {
  float speed = pow(1.0 - abs(2.0 * progress - 1.0), 2.0);
  float arrived = smoothstep(0.42, 0.58, progress);
  // Each pixel starts its streak elsewhere, so that a few steps look like many.
  float jitter = fract(dot(gl_FragCoord.xy, vec2(0.7549, 0.5698)));
  vec4 sum = vec4(0.0);
  for (int i = 0; i < STEPS; i++) {
    vec2 at = 0.5 + (uv - 0.5) / (1.0 + speed * (1.2 + 1.6 * (float(i) + jitter) / float(STEPS)));
    sum += mix(getFromColor(at), getToColor(at), arrived);
  }
  return vec4(sum.rgb / float(STEPS) * (1.0 + 0.5 * speed), 1.0);
}
