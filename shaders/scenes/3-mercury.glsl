#version 330
// Drops of liquid metal circle a core that swells with the bass, and sink into it in a breakdown.
#define MARCH_STEPS 28
#define MARCH_PRECISION 0.004
#include "raymarch.glsl"
#include "scene.glsl"

uniform float melt = 0.6; // 0.1..1 cc23
uniform float sheen = 0.5; // 0..1 cc24
uniform float breakdown;
uniform float drop;

const vec3 EYE = vec3(0.0, 0.0, 5.0);
const float BOUNDS = 1.85;

// Centres and radii, worked out once for each pixel and not at each step of the march.
vec4 a = vec4(0.0), b = vec4(0.0), c = vec4(0.0), d = vec4(0.0);
float core = 0.0;

vec4 bead(float n) {
  vec3 orbit = sin(flow() * vec3(0.5, 0.63, 0.41) * (1.0 + 0.13 * n) + n * vec3(1.7, 2.9, 4.3) + vec3(1.0, 0.0, 2.0));
  float reach = 1.25 + 0.1 * thump() - 0.7 * breakdown;
  return vec4(orbit * inversesqrt(dot(orbit, orbit) + 0.2) * reach, 0.22 + 0.16 * band(0.22 * n));
}

float field(vec3 p) {
  float left = smoothUnion(sdSphere(p - a.xyz, a.w), sdSphere(p - b.xyz, b.w), melt);
  float right = smoothUnion(sdSphere(p - c.xyz, c.w), sdSphere(p - d.xyz, d.w), melt);
  return smoothUnion(sdSphere(p, core), smoothUnion(left, right, melt), melt);
}

// Metal has no colour of its own: all that shows is this room, with its softbox and coloured strips.
vec3 room(vec3 ray) {
  vec3 light = vec3(2.6, 2.5, 2.4) * smoothstep(0.72, 0.8, dot(ray, vec3(-0.35, 0.85, 0.39)));
  light += vec3(2.4, 0.25, 0.06) * smoothstep(0.2, 1.0, dot(ray, vec3(0.86, -0.4, -0.3)));
  light += vec3(0.02, 0.7, 1.5) * smoothstep(0.25, 1.0, dot(ray, vec3(-0.9, -0.3, -0.3)));
  float strips = smoothstep(0.55, 0.75, sin(9.0 * ray.y + 3.0 * ray.x - flow()));
  return light * (0.55 + 0.9 * strips) + vec3(0.05, 0.04, 0.09) * strips + 0.004;
}

vec3 backdrop(vec2 p) {
  float r = length(p);
  vec3 tint = mix(vec3(0.0, 0.05, 0.2), vec3(0.22, 0.004, 0.03), smoothstep(-0.5, 0.5, p.x - 0.4 * p.y));
  float ring = glow((fract(5.0 * r - 0.5 * pace()) - 0.5) / 5.0, 0.004);
  return tint * exp(-3.5 * r * r) * smoothstep(0.0, 0.6, r) * (0.25 + ring * ring * (9.0 + 24.0 * band(r)));
}

vec3 scene(vec2 p) {
  vec3 ray = cameraRay(p, EYE, vec3(0.0), 1.6);
  vec3 light = backdrop(p);
  float nearest = -dot(EYE, ray);
  float chord = BOUNDS * BOUNDS - dot(EYE, EYE) + nearest * nearest;
  if (chord < 0.0) return expose(light);

  a = bead(1.0), b = bead(2.0), c = bead(3.0), d = bead(4.0);
  core = 0.68 + 0.16 * thump();
  float far = nearest + sqrt(chord);
  float travelled = march(EYE, ray, nearest - sqrt(chord), far);
  if (travelled > far) return expose(light);

  vec3 point = EYE + ray * travelled;
  vec3 normal = surfaceNormal(point);
  float facing = max(-dot(ray, normal), 0.0);
  normal = normalize(normal + (0.05 + punch * (0.07 * mid + 0.3 * drop)) * sin(6.0 * point.yzx + 2.0 * flow()));
  vec3 film = mix(vec3(1.0), 1.7 * rainbow(1.4 * facing + 0.05 * time), sheen);
  vec3 metal = room(reflect(ray, normal)) * film;
  // Fading out at a glancing angle hides the jags of the outline.
  return mix(expose(light), expose(metal), smoothstep(0.1, 0.28, facing) * step(field(point), 0.02));
}
