export const LEVEL_NAMES = ['level', 'bass', 'mid', 'treble'] as const;
export const HIT_NAMES = ['onset', 'kick', 'snare', 'hat'] as const;

export type LevelName = (typeof LEVEL_NAMES)[number];
export type HitName = (typeof HIT_NAMES)[number];

/** The length of the `bands` uniform. */
export const BAND_COUNT = 32;

/** The uniforms that the analysis gives values for. */
export const AUDIO_UNIFORMS: readonly string[] = [
  'volume',
  ...LEVEL_NAMES,
  ...LEVEL_NAMES.map((name) => `${name}_time`),
  ...HIT_NAMES,
  'bands',
];

/** The analysis gives these too, but they yield to a shader that has its own use for the name. */
export const NEW_AUDIO_UNIFORMS: readonly string[] = ['breakdown', 'drop'];
