import { Attack } from './attack.ts';
import { Drums } from './drums.ts';
import { sum } from './followers.ts';
import { HatDetector } from './hat.ts';
import { KickDetector } from './kick.ts';
import { HIT_NAMES, type HitName } from './names.ts';
import type { NoiseGate } from './noise-gate.ts';
import { OnsetDetector } from './onsets.ts';
import { SnareDetector } from './snare.ts';
import { FAST } from './spectrum.ts';

/** The fewest steps from one hit to the next of its kind. A step is 2.9 ms. */
const MIN_GAP: Record<HitName, number> = { onset: 19, kick: 28, snare: 17, hat: 17 };
/** A hit's uniform falls to 1/e in this time. */
const FALL_SECONDS = 0.12;
const INVISIBLE = 0.001;
/** An onset that follows silence waits this many steps for the gate to open. */
const ONSET_PATIENCE = 4;

/** One of the hit uniforms. */
class Hit {
  private age = Number.POSITIVE_INFINITY;
  private unread = false;

  step(heard: boolean, minGap: number): void {
    if (++this.age < minGap || !heard) return;
    this.age = 0;
    this.unread = true;
  }

  read(sinceStep: number): number {
    const value = this.unread ? 1 : Math.exp(-(this.age / FAST.rate + sinceStep) / FALL_SECONDS);
    this.unread = false;
    return value < INVISIBLE ? 0 : value;
  }
}

/** The `onset`, `kick`, `snare` and `hat` uniforms. */
export class Hits {
  private readonly onsets = new OnsetDetector();
  private readonly attack = new Attack(this.onsets.bands.length);
  private readonly kick = new KickDetector();
  private readonly snare = new SnareDetector();
  private readonly hat = new HatDetector(this.onsets.bands.length);
  private readonly drums = new Drums();
  private readonly hits: Record<HitName, Hit> = {
    onset: new Hit(),
    kick: new Hit(),
    snare: new Hit(),
    hat: new Hit(),
  };

  step(power: Float64Array, gate: NoiseGate): void {
    const attack = this.attack;
    const onset = this.onsets.step(power) && attack.age + 1 >= MIN_GAP.onset;
    const { bands, before, loudest } = this.onsets;
    if (onset) attack.begin(before);
    attack.step(bands);
    gate.stepFast(sum(bands), onset);

    const byRules = [
      this.kick.step(bands, loudest),
      this.snare.step(attack, loudest),
      this.hat.step(attack, bands, loudest),
    ];
    const [kick = false, snare = false, hat = false] = this.drums.step(power, byRules, sum(bands), loudest);
    const heard: Record<HitName, boolean> = { onset: attack.age <= ONSET_PATIENCE || kick, kick, snare, hat };
    for (const name of HIT_NAMES) this.hits[name].step(heard[name] && gate.isOpen, MIN_GAP[name]);
  }

  /** Adds the uniforms to `values`. A hit since the last read shows as 1. */
  read(values: Record<string, number[]>, sinceStep: number): void {
    for (const name of HIT_NAMES) values[name] = [this.hits[name].read(sinceStep)];
  }
}
