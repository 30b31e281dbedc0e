#version 330
// A gas giant over the layer before. Its rings are the spectrum, with the bass innermost.
#include "scene.glsl"

uniform sampler2D prev_layer;
uniform float tilt = 0.3; // 0.1..1 cc24
uniform float breakdown;
uniform float drop;

const vec3 SUN = normalize(vec3(-0.78, 0.42, 0.46));
const float INNER = 1.3;
const float OUTER = 2.55;

// The opacity of the rings, at a distance from the centre in planet radii.
float rings(float r) {
  float across = (r - INNER) / (OUTER - INNER);
  float grooves = 0.55 * noise(across * 23.0) + 0.45 * noise(across * 71.0);
  float ends = smoothstep(0.0, 0.03, across) * (1.0 - smoothstep(0.96, 1.0, across));
  return ends * smoothstep(0.012, 0.03, abs(across - 0.64)) * smoothstep(0.1, 0.62, grooves);
}

vec3 globe(vec3 point, vec3 axis) {
  float latitude = dot(point, axis);
  float storms = noise(vec2(point.x / (point.z + 1.2) * 6.0 - 0.25 * flow(), latitude * 13.0));
  float belts = 0.65 * noise(latitude * 7.0 + 0.45 * storms + 20.0) + 0.35 * noise(latitude * 27.0 + 1.8 * storms);
  float toRings = -latitude / dot(SUN, axis);
  float shade = toRings > 0.0 ? 0.75 * rings(length(point + SUN * toRings)) : 0.0;
  float day = smoothstep(-0.15, 0.9, dot(point, SUN) - 0.7 * breakdown) * (1.0 - shade);
  vec3 air = hex(0x3fb7ff) * pow(1.0 - point.z, 3.0) * (0.45 + 0.7 * thump());
  return ember((0.5 + 0.6 * belts) * (0.06 + 0.94 * sqrt(day))) * (0.35 + 0.65 * day) + air;
}

vec3 scene(vec2 p) {
  // The hue is turned again on the way out, and the sky has had its turn.
  vec3 colour = shiftHue(texture(prev_layer, gl_FragCoord.xy / resolution).rgb, -hue);
  float radius = 0.26 + 0.012 * thump();
  vec2 q = (p - vec2(0.04, 0.0)) / radius;
  float open = tilt + 0.06 * sin(0.11 * time);
  vec3 axis = vec3(rotate(vec2(0.0, cos(open)), 0.33 + 0.08 * sin(0.07 * time)), sin(open));

  float limb = sdCircle(q, 1.0);
  float front = sqrt(max(1.0 - dot(q, q), 0.0));
  float solid = cover(limb, PIXEL / radius);
  colour += hex(0x2b8cff) * exp(-9.0 * abs(limb)) * (0.2 + 0.4 * thump() + punch * drop);
  if (solid > 0.0) colour = mix(colour, globe(vec3(q, front), axis), solid);

  vec3 point = vec3(q, -dot(q, axis.xy) / axis.z);
  float r = length(point), across = (r - INNER) / (OUTER - INNER);
  if (across < 0.0 || across > 1.0) return colour;
  float sunward = dot(point, SUN);
  float lit = sunward > 0.0 ? 1.0 : 0.12 + 0.88 * smoothstep(0.95, 1.06, length(point - SUN * sunward));
  vec3 ice = ramp(across, hex(0xff7a3d), hex(0xffdca8), hex(0x7fe3e8), hex(0x5a6cff));
  ice *= lit * (0.5 + 1.2 * band(across));
  return mix(colour, ice, rings(r) * (point.z > 0.0 ? 1.0 : 1.0 - solid));
}
