#version 330
// A ribbon of glowing threads. Each thread is one band of the spectrum. A breakdown draws them together.
#include "scene.glsl"

uniform float spread = 1.0; // 0..2 cc23
uniform float folds = 1.0; // 0.3..3 cc24
uniform float breakdown;
uniform float drop;

const int THREADS = 28;

vec3 scene(vec2 p) {
  p = rotate(p, -0.16 - 0.1 * sin(0.13 * time));
  float x = p.x * folds, t = flow();
  float swell = exp(-0.9 * p.x * p.x) * (1.0 - 0.7 * breakdown + 0.6 * punch * drop);
  float spine = 0.1 * sin(2.6 * x - 0.7 * t) + 0.04 * sin(5.3 * x + 0.9 * t);

  // Each thread is a little further round two waves than the last, so turning replaces calling sin().
  vec2 broad = rotate(vec2(spread * (0.2 + 0.1 * thump()) * swell, 0.0), 3.4 * x + 0.5 * t);
  vec2 fine = rotate(vec2(spread * 0.075 * swell, 0.0), 7.5 * x - 1.1 * t);
  vec3 light = vec3(0.0);
  for (int n = 0; n < THREADS; n++) {
    float along = float(n) / float(THREADS - 1);
    float loudness = punch * bands[n];
    broad = rotate(broad, 0.125);
    fine = rotate(fine, -0.17);
    float d = p.y - spine - broad.x - fine.x * (0.8 + 0.35 * loudness);
    // Threads that swing away from the eye go out of focus.
    float width = max(0.0011, 0.7 * PIXEL) + 0.011 * max(broad.y, 0.0);
    vec3 dye = ramp(along, vec3(1.0, 0.32, 0.03), vec3(1.0, 0.04, 0.2), vec3(0.25, 0.08, 1.0), vec3(0.0, 0.75, 0.8));
    light += dye * (1.0 + 3.4 * loudness * loudness) * 0.0016 * width / (d * d + width * width);
  }

  vec2 air = p * 9.0 + vec2(0.3 * t, 0.0);
  vec3 mote = hash3(air);
  float bokeh = smoothstep(0.0, 0.05, 0.04 + 0.16 * mote.z * mote.z - distance(fract(air), 0.22 + 0.56 * mote.xy));
  light += vec3(0.5, 0.2, 0.6) * bokeh * exp(-9.0 * abs(p.y - spine)) * (0.08 + 0.3 * punch * treble) * mote.x;
  return expose(light + vec3(0.001, 0.0005, 0.004));
}
