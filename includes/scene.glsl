// What the bundled scenes share. Use with: #include "scene.glsl", then define vec3 scene(vec2 p).
#ifndef GLISTEN_SCENE
#define GLISTEN_SCENE

#include "audio.glsl"
#include "noise.glsl"
#include "palette.glsl"
#include "sdf.glsl"

uniform float time;
uniform vec2 resolution;
uniform float punch = 1.0; // 0..2 cc21
uniform float hue = 0.0; // 0..1 cc22

out vec4 sceneColour;

// The size of a pixel, in the units of p.
#define PIXEL (1.0 / resolution.y)

// You define this: the colour at p, a centred() pixel.
vec3 scene(vec2 p);

// A clock that drifts in silence and hurries with the music.
float flow() {
  return 0.5 * time + 0.5 * level_time;
}

// Counts beats, or half a beat a second where there is no tempo.
float pace() {
  return bpm > 0.0 ? beat : 0.5 * time;
}

// The loudness at x, from the lowest band at 0 to the highest at 1.
float band(float x) {
  float at = clamp(x, 0.0, 1.0) * 30.999;
  return punch * mix(bands[int(at)], bands[int(at) + 1], smoothstep(0.0, 1.0, fract(at)));
}

// The low end as one number: a swell with the bass, and a knock with each kick.
float thump() {
  return punch * (0.5 * bass + 0.5 * kick);
}

void main() {
  vec3 colour = shiftHue(scene(centred(resolution)), hue);
  // Without a little grain, a dark gradient shows as steps on a projector.
  sceneColour = vec4(colour + (hash(gl_FragCoord.xy) - 0.5) / 255.0, 1.0);
}

#endif
