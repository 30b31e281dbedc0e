import { ANALYSIS_RATE } from '../types.ts';
import { Peak, powerOf, sum } from './followers.ts';
import { BAND_COUNT, LEVEL_NAMES, type LevelName } from './names.ts';
import { binOf, logSpaced, SLOW } from './spectrum.ts';

/** The time in which a power falls to 1/e: on screen, and in the memory of the automatic gain. */
const RELEASE_SECONDS = 0.06;
const GAIN_SECONDS = 5;
/** The automatic gain turns nothing quieter than this all the way up. */
const QUIETEST = powerOf(-66);
const INVISIBLE = 0.001;
/** A band's clock runs at this multiple of its level, which is near real time for most music. */
const CLOCK_SPEED = 2;

const [BASS_START, MID_START, TREBLE_START] = [20, 250, 4000].map((hertz) => binOf(hertz, SLOW.size));
/** A band this far under the whole sound is not turned up further, so an empty band stays dark. */
const FAINTEST: Record<LevelName, number> = {
  level: 1,
  bass: powerOf(-15),
  mid: powerOf(-15),
  treble: powerOf(-28),
};

/** In bins, with fractions: the lowest bands are narrower than one bin. Bin n reaches from n to n + 1. */
const BAND_EDGES = logSpaced(40, 16000, BAND_COUNT).map((hertz) => (hertz * SLOW.size) / ANALYSIS_RATE + 0.5);

/** One of the level uniforms, with its own gain and its clock. */
class Level {
  private level = 0;
  private time = 0;
  private timeShown = 0;
  private readonly power = new Peak(RELEASE_SECONDS, SLOW.rate);
  private readonly peak = new Peak(GAIN_SECONDS, SLOW.rate);

  get value(): number {
    return this.level;
  }

  get loudest(): number {
    return this.peak.value;
  }

  step(power: number, faintest: number, openness: number): void {
    this.time += (CLOCK_SPEED * this.level) / SLOW.rate;
    const fullScale = Math.max(this.peak.add(power), faintest);
    this.level = visible(openness * Math.sqrt(this.power.add(power) / fullScale));
  }

  /** The clock some seconds after the last step. A guess that went too far is held, never taken back. */
  timeAfter(seconds: number): number {
    this.timeShown = Math.max(this.timeShown, this.time + CLOCK_SPEED * this.level * seconds);
    return this.timeShown;
  }
}

/** The uniforms with automatic gain: `level`, `bass`, `mid`, `treble`, their clocks, and `bands`. */
export class Levels {
  private readonly levels: Record<LevelName, Level> = {
    level: new Level(),
    bass: new Level(),
    mid: new Level(),
    treble: new Level(),
  };
  private readonly bands = Array.from({ length: BAND_COUNT }, () => new Peak(RELEASE_SECONDS, SLOW.rate));
  /** The bands share one gain, so that they keep the shape of the spectrum. */
  private readonly peakBand = new Peak(GAIN_SECONDS, SLOW.rate);
  private openness = 0;

  step(power: Float64Array, meanSquare: number, openness: number): void {
    const powers: Record<LevelName, number> = {
      level: meanSquare,
      bass: sum(power, BASS_START, MID_START),
      mid: sum(power, MID_START, TREBLE_START),
      treble: sum(power, TREBLE_START),
    };
    for (const name of LEVEL_NAMES) {
      const whole = Math.max(this.levels.level.loudest, QUIETEST);
      this.levels[name].step(powers[name], whole * FAINTEST[name], openness);
    }
    let loudest = 0;
    this.bands.forEach((band, i) => {
      loudest = Math.max(loudest, band.add(powerBetween(power, BAND_EDGES[i] ?? 0, BAND_EDGES[i + 1] ?? 0)));
    });
    this.peakBand.add(loudest);
    this.openness = openness;
  }

  /** Adds the uniforms to `values`, with the clocks as they are `sinceStep` seconds after the last step. */
  read(values: Record<string, number[]>, sinceStep: number): void {
    for (const name of LEVEL_NAMES) {
      values[name] = [this.levels[name].value];
      values[`${name}_time`] = [this.levels[name].timeAfter(sinceStep)];
    }
    const fullScale = Math.max(this.peakBand.value, QUIETEST / 10);
    // The square root of the amplitude is close to loudness as heard, and keeps the faint highs in view.
    values.bands = this.bands.map((band) => visible(this.openness * (band.value / fullScale) ** 0.25));
  }
}

function visible(value: number): number {
  return value < INVISIBLE ? 0 : value;
}

function powerBetween(power: Float64Array, from: number, to: number): number {
  const [first, last] = [Math.floor(from), Math.floor(to)];
  return sum(power, first, last) - (from - first) * (power[first] ?? 0) + (to - last) * (power[last] ?? 0);
}
