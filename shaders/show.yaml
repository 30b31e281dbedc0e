# yaml-language-server: $schema=../show.schema.json
# The show that `npm start` plays. A save here shows at once, like a shader's.
version: 1
options:
  audio: tune.bytebeat
  fade: 1
scenes: scenes # a folder: each shader in it is a scene
layers: # over every scene, bottom first
  - { name: mirrors, file: effects/kaleidoscope.glsl, enabled: false }
  - { name: trails, file: effects/trails.glsl, enabled: false }
  - { name: glitch, file: effects/glitch.glsl, enabled: false }
transitions:
  sweep: transitions/sweep.glsl
  iris: transitions/iris.glsl
  burn: transitions/burn.glsl
  slats: transitions/slats.glsl
  rush: transitions/rush.glsl
  dots: transitions/dots.glsl
values:
  transition: sweep
presets:
  plain:
    layers/mirrors/enabled: false
    layers/trails/enabled: false
    layers/glitch/enabled: false
