# yaml-language-server: $schema=../show.schema.json
# The show that `npm start` plays. A save here shows at once, like a shader's.
version: 1
options:
  audio: tune.bytebeat
  fade: 1
scenes: scenes # a folder: each shader in it is a scene
layers: # over every scene, bottom first
  - { name: silk, file: scenes/5-silk.glsl, blend: screen, enabled: false }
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
    transition: sweep
  mandala:
    layers/mirrors/enabled: true
    layers/trails/enabled: false
    transition: iris
  comet:
    layers/mirrors/enabled: false
    layers/trails/enabled: true
    layers/trails/uniforms/trail_zoom: 0.7
    transition: rush
bindings:
  # Silk comes in while the beat is away, and the drop tears the picture.
  - { from: audio/breakdown, to: layers/silk/enabled, curve: 0.2 }
  - { from: audio/breakdown, to: layers/silk/opacity }
  - { from: audio/drop, to: layers/glitch/enabled, curve: 0.2 }
  - { from: audio/drop, to: layers/glitch/uniforms/glitch }
  - { from: lfo/sine, beats: 32, to: layers/mirrors/uniforms/mirror_zoom, range: [0.8, 1.8] }
