// Reading `video` and `sony`. Use with: #include "camera.glsl"
#ifndef GLISTEN_CAMERA
#define GLISTEN_CAMERA

// Where a pixel falls on a camera's texture: upright, and cropped to fill the picture.
vec2 cameraUv(vec2 pixel, vec2 pictureSize, vec2 cameraSize) {
  vec2 scales = pictureSize / cameraSize;
  vec2 fromCentre = (pixel - 0.5 * pictureSize) / (cameraSize * max(scales.x, scales.y));
  return 0.5 + vec2(fromCentre.x, -fromCentre.y);
}

#endif
