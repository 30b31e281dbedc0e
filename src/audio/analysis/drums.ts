import { Bands } from './bands.ts';
import { clamp, decibels, Mean, Peak, TINY } from './followers.ts';
import { Network } from './network.ts';
import { MEMORY_SECONDS } from './onsets.ts';
import { FAST } from './spectrum.ts';
import weights from './weights/drums.json';

/** The log odds at which the network fires by itself, and at which it lets a rule's hit through. */
interface Thresholds {
  itself: number;
  withRule: number;
}

interface Trust {
  inMix: Thresholds;
  inSolo: Thresholds;
  /** By itself it must also come this near its surest recent hit, which a bass note seldom does. */
  underSurest: number;
  /** And it must be sure for this many steps. At first, a beater's click is as bright as a hat. */
  steps: number;
}

/** For kick, snare and hat. The rules are the better judge of drums alone, and the network of a mix. */
const TRUST: Trust[] = [
  { inMix: { itself: 1.2, withRule: -1 }, inSolo: { itself: 5, withRule: -3 }, underSurest: 1.5, steps: 1 },
  { inMix: { itself: 0.4, withRule: 0.4 }, inSolo: { itself: 2, withRule: -2 }, underSurest: 1.5, steps: 1 },
  {
    inMix: { itself: 1.2, withRule: -1 },
    inSolo: { itself: 2.5, withRule: -2.5 },
    underSurest: Infinity,
    steps: 3,
  },
];
/** The sound's mean level in dB under its peaks: drums alone leave gaps, which a mix fills. */
const DEPTH = { mix: 15, solo: 19, most: 50, seconds: 3 };
/** The network has this many steps to agree with a rule. */
const PATIENCE = 6;
/** The odds must fall under this between two hits. */
const RELEASE = -1;

/** Weighs the network's word on one drum against its rule's. */
class Verdict {
  private readonly surest = new Peak(MEMORY_SECONDS, FAST.rate);
  private readonly trust: Trust;
  private sinceRule = Number.POSITIVE_INFINITY;
  private sureFor = 0;
  private released = true;

  constructor(trust: Trust) {
    this.trust = trust;
  }

  step(odds: number, byRule: boolean, solo: number): boolean {
    const { inMix, inSolo, underSurest, steps } = this.trust;
    const least = (kind: keyof Thresholds): number => inMix[kind] + solo * (inSolo[kind] - inMix[kind]);
    this.sinceRule = byRule ? 0 : this.sinceRule + 1;
    this.released ||= odds < RELEASE;
    const isSure = odds > Math.max(least('itself'), this.surest.add(odds) - underSurest);
    this.sureFor = isSure ? this.sureFor + 1 : 0;
    const itself = this.released && this.sureFor >= steps;
    const agreed = this.sinceRule <= PATIENCE && odds > least('withRule');
    if (itself) this.released = false;
    if (itself || agreed) this.sinceRule = Number.POSITIVE_INFINITY;
    return itself || agreed;
  }
}

/** Hears kicks, snares and hats in a series of FAST spectra. training/train_drums.py made its weights. */
export class Drums {
  private readonly bands = new Bands(FAST.size, FAST.rate / 2, 44);
  private readonly network = new Network(weights);
  private readonly inputs = new Float64Array(2 * this.bands.levels.length);
  private readonly verdicts = TRUST.map((trust) => new Verdict(trust));
  private readonly depth = new Mean(DEPTH.seconds, FAST.rate);
  private odds: Float64Array = new Float64Array(TRUST.length).fill(Number.NEGATIVE_INFINITY);
  /** The network hears every second step. */
  private isSecond = true;

  /** Whether each drum was struck, given what the rules say, and the sound's power and its recent peak. */
  step(spectrum: Float64Array, byRules: boolean[], power: number, loudest: number): boolean[] {
    const { bands, inputs } = this;
    this.isSecond = !this.isSecond;
    if (this.isSecond) {
      bands.step(spectrum);
      inputs.set(bands.levels);
      inputs.set(bands.rises, bands.levels.length);
      this.odds = this.network.step(inputs);
    }
    const depth = this.depth.add(Math.min(DEPTH.most, -decibels(power / (loudest + TINY))));
    const solo = clamp((depth - DEPTH.mix) / (DEPTH.solo - DEPTH.mix), 0, 1);
    return this.verdicts.map((verdict, i) => verdict.step(this.odds[i] ?? 0, byRules[i] ?? false, solo));
  }
}
