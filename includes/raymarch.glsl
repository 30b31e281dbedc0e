// Finds the surface of a distance field. Use with: #include "raymarch.glsl"
#ifndef GLISTEN_RAYMARCH
#define GLISTEN_RAYMARCH

#ifndef MARCH_STEPS
#define MARCH_STEPS 64
#endif
#ifndef MARCH_PRECISION
#define MARCH_PRECISION 0.002
#endif

// You define this: the distance from p to the nearest surface.
float field(vec3 p);

// The direction of the ray through p, a centred() pixel. A zoom of 1 sees 53 degrees from top to bottom.
vec3 cameraRay(vec2 p, vec3 eye, vec3 target, float zoom) {
  vec3 forward = normalize(target - eye);
  vec3 right = normalize(cross(forward, vec3(0.0, 1.0, 0.0)));
  return normalize(p.x * right + p.y * cross(right, forward) + zoom * forward);
}

// How far along the ray the surface is. More than `far` is a miss.
float march(vec3 eye, vec3 ray, float near, float far) {
  float travelled = near;
  for (int n = 0; n < MARCH_STEPS && travelled <= far; n++) {
    float clearance = field(eye + ray * travelled);
    if (clearance < MARCH_PRECISION) break;
    travelled += clearance;
  }
  return travelled;
}

vec3 surfaceNormal(vec3 p) {
  vec2 nudge = vec2(MARCH_PRECISION, 0.0);
  return normalize(vec3(field(p + nudge.xyy), field(p + nudge.yxy), field(p + nudge.yyx)) - field(p));
}

// 1 where nothing is within `reach` of the surface, and less in creases.
float openness(vec3 p, vec3 normal, float reach) {
  return clamp(field(p + normal * reach) / reach, 0.0, 1.0);
}

#endif
