import { ANALYSIS_RATE } from '../../src/audio/types.ts';

/** Gives the next number of a seeded series, from 0 to 1. */
export type Random = () => number;

export function seeded(seed: number): Random {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32;
  };
}

export function sound(seconds: number, wave: (time: number) => number): Float32Array {
  return Float32Array.from({ length: Math.round(seconds * ANALYSIS_RATE) }, (_, i) =>
    wave(i / ANALYSIS_RATE),
  );
}

export function sine(hertz: number, time: number): number {
  return Math.sin(2 * Math.PI * hertz * time);
}

/** A sound that ends without a click. */
function note(seconds: number, wave: (time: number) => number): Float32Array {
  return sound(seconds, (time) => wave(time) * Math.min(1, (seconds - time) / 0.02));
}

function lowPass(hertz: number): (sample: number) => number {
  const step = 1 - Math.exp((-2 * Math.PI * hertz) / ANALYSIS_RATE);
  let state = 0;
  return (sample) => {
    state += step * (sample - state);
    return state;
  };
}

function highPass(hertz: number): (sample: number) => number {
  const low = lowPass(hertz);
  return (sample) => sample - low(sample);
}

function between(random: Random, low: number, high: number): number {
  return low + (high - low) * random();
}

/** A sine that falls in pitch, sometimes with the click of a beater. */
export function kick(random: Random): Float32Array {
  const pitch = between(random, 42, 60);
  const drop = between(random, 60, 160);
  const sweep = between(random, 0.015, 0.04);
  const decay = between(random, 0.06, 0.16);
  const click = Math.max(0, between(random, -0.2, 0.2));
  return note(0.3, (time) => {
    const body = sine(1, pitch * time + drop * sweep * (1 - Math.exp(-time / sweep)));
    return 0.8 * body * Math.exp(-time / decay) + click * (2 * random() - 1) * Math.exp(-time / 0.003);
  });
}

export function snare(random: Random): Float32Array {
  const pitch = between(random, 170, 240);
  const body = between(random, 0.15, 0.4);
  const decay = between(random, 0.035, 0.07);
  const [dull, thin] = [lowPass(between(random, 3000, 8000)), highPass(400)];
  return note(0.25, (time) => {
    const wires = 0.6 * thin(dull(2 * random() - 1));
    return (body * sine(pitch, time) + wires) * Math.exp(-time / decay);
  });
}

export function hat(random: Random): Float32Array {
  const decay = between(random, 0.01, 0.06);
  const gain = between(random, 0.4, 1.2);
  const [first, second] = [highPass(6000), highPass(6000)];
  return note(0.2, (time) => gain * first(second(2 * random() - 1)) * Math.exp(-time / decay));
}

/** A bass, from a plain sine to a bright saw, that plays any pitch for any length. */
export function bass(random: Random): (hertz: number, seconds: number) => Float32Array {
  const brightness = Math.max(0, between(random, -0.5, 1));
  const gain = between(random, 0.2, 0.45);
  const attack = between(random, 0.002, 0.01);
  const decay = between(random, 0.1, 0.6);
  const cutoff = between(random, 300, 2500);
  return (hertz, seconds) => {
    const filter = lowPass(cutoff);
    return note(seconds, (time) => {
      const saw = filter(1 - 2 * ((hertz * time) % 1));
      const wave = brightness * saw + (1 - brightness) * sine(hertz, time);
      return gain * wave * Math.min(1, time / attack) * Math.exp(-time / decay);
    });
  };
}

/** A soft minor chord. */
export function pad(hertz: number, seconds: number): Float32Array {
  return note(seconds, (time) => {
    const chord = sine(hertz, time) + sine(hertz * 1.189, time) + sine(hertz * 1.498, time);
    return 0.04 * chord * Math.min(1, time / 0.05);
  });
}
