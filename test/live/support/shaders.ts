import { fill } from '../../support/index.ts';

/** Red changes with every frame, green is `m0`, and blue is off. */
export const MOVING: string = fill(
  'vec3(float(frame % 256) / 255.0, m0, 0.0)',
  'uniform int frame; uniform float m0;',
);

/** Shows the width in red and the height in green, as far as 255. */
export const SHOW_RESOLUTION: string = fill('vec3(resolution / 255.0, 0.0)', 'uniform vec2 resolution;');

/** The usual inputs, and `uv` from 0 to 1 across the picture. */
export const INPUTS = `uniform vec2 resolution; uniform sampler2D prev_layer, backbuffer;
#define uv (gl_FragCoord.xy / resolution)`;

export const COPY: string = fill('texture(prev_layer, uv).rgb', INPUTS);

/**
 * A last layer that passes red and green on, and turns blue on for good in any frame where `fault` is
 * true of its input, `seen`. So a fault that lasts one frame can't slip between two looks at the screen.
 * It needs `--backbuffer`.
 */
export function latch(fault: string, declarations = ''): string {
  return fill(
    `vec3(seen.rg, max(texture(backbuffer, uv).b, float(${fault})))`,
    `${INPUTS}\n#define seen texture(prev_layer, uv)\n${declarations}`,
  );
}

/**
 * Draws `colour`, after a loop that never ends while `condition` holds. Mesa's software driver gives any
 * loop up after 65535 rounds, so `weight` makes a round slow enough for that to be as good as never.
 */
export function runaway({
  colour = 'vec3(0.0, 0.0, 1.0)',
  condition = 'm1 < 9.0',
  weight = 40,
} = {}): string {
  return fill(
    `${colour} + spin()`,
    `uniform float m0, m1;
float spin() {
  float x = gl_FragCoord.x;
  while (${condition}) { ${'x = sin(x * 1.7 + gl_FragCoord.y); '.repeat(weight)}}
  return step(1e9, x);
}`,
  );
}
