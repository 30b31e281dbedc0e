// The uniforms that follow --audio. Use with: #include "audio.glsl"
#ifndef GLISTEN_AUDIO
#define GLISTEN_AUDIO

// RMS of the waveform, with no gain applied.
uniform float volume;

// Loudness from 0 to 1, with automatic gain: all of the sound, under 250 Hz, up to 4 kHz, and above.
uniform float level;
uniform float bass;
uniform float mid;
uniform float treble;

// Clocks in seconds that run faster when that band is loud. Use one in place of time.
uniform float level_time;
uniform float bass_time;
uniform float mid_time;
uniform float treble_time;

// 1 at a hit, then falling.
uniform float onset;
uniform float kick;
uniform float snare;
uniform float hat;

// Beats elapsed, so fract(beat) is the phase; and the tempo.
uniform float beat;
uniform float bpm;

// bar, breakdown and drop are not declared here, so that a shader may have its own of those names.
// To use one, declare it: uniform float bar;

// From 0 to 1, log-spaced from 40 Hz to 16 kHz.
uniform float bands[32];

// One row each; read .r. The spectrum runs from 0 to 22 kHz, and the waveform is centred on 0.5.
uniform sampler2D spectrum;
uniform sampler2D samples;

#endif
