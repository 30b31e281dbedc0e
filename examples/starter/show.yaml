# yaml-language-server: $schema=show.schema.json
# Play this with `glisten show.yaml`. A save here shows at once, like a shader's.
version: 1

options: # any long flag, by its name
  audio: tune.bytebeat # or mic, or a sound file
  fade: 1 # the seconds that a switch takes

scenes: scenes # a folder: each shader in it is a scene, on the keys 1 to 9

layers: # over every scene, bottom first
  - { name: echo, file: effects/echo.glsl, opacity: 0.6 }

presets: # values by address. Move to one on the panel, or with `glisten preset wild 4;` from Pd
  wild:
    layers/echo/opacity: 1
    scenes/1-rings/layers/1-rings/uniforms/count: 24

bindings: # a sound, a knob or an LFO moves any value
  - { from: audio/kick, to: layers/echo/uniforms/split, range: [0.004, 0.04] }
