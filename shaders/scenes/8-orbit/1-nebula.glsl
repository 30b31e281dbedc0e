#version 330
// The sky behind the planet: gas, and stars that sparkle with the treble.
#include "scene.glsl"

uniform float gas = 1.0; // 0..2 cc23
uniform float breakdown;

float stars(vec2 p, float density) {
  vec3 star = hash3(p * density);
  float d = distance(fract(p * density), 0.25 + 0.5 * star.xy) / density;
  float shine = glow(d, max(0.0016 * star.z, 0.5 * PIXEL));
  return pow(shine * star.z, 4.0) * (9.0 + 5.0 * sin(1.5 * time + 80.0 * star.x) + 14.0 * punch * treble);
}

vec3 scene(vec2 p) {
  vec2 drift = vec2(0.012 * flow(), 0.0);
  float wisps = fbm(3.0 * (p + drift), 2);
  float cloud = fbm(3.4 * (p + 2.0 * drift) + 1.6 * wisps, 4);
  float lane = exp(-3.5 * pow(abs(p.y + 0.45 * p.x), 2.0));
  float density = gas * lane * cloud * cloud * (0.85 + 0.2 * punch * mid - 0.45 * breakdown);
  vec3 colour = mix(lagoon(density), ember(0.8 * density), smoothstep(0.35, 0.75, wisps));
  return colour + vec3(0.9, 0.93, 1.0) * (stars(p + drift, 31.0) + stars(p + 3.0 * drift + 7.0, 11.0));
}
