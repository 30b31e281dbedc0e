import { BEATS_PER_BAR } from '../../protocol/tempo.ts';
import { Network } from './network.ts';
import { Novelty } from './novelty.ts';
import weights from './weights/bar.json';

/** In beats: a beat's sound is taken from this long before it, and its head lasts this long. */
const EARLY = 0.05;
const HEAD = 0.3;
/** From a band's level to its power ** 0.3, which is near its loudness as heard. */
const LOUDNESS = 2.4;
/** The beat network's odds of the places are taken from the head's end to here, where they are surest. */
const PLACES_END = 0.55;
/** What is left of the votes after each beat, and after the beat has been found anew. */
const KEPT = { perBeat: 0.97, inDoubt: 0.3 };
/** The weight of the beat network's votes, with those of the novelty as 1. */
const HEARD_WEIGHT = 0.25;
/** By how many votes another place must lead to become the downbeat. */
const LEAD = 1;

/** The mean of some rows. */
class Average {
  private readonly sums: Float64Array;
  count = 0;

  constructor(width: number) {
    this.sums = new Float64Array(width);
  }

  add(row: Float64Array): void {
    for (let i = 0; i < row.length; i++) this.sums[i] = (this.sums[i] ?? 0) + (row[i] ?? 0);
    this.count++;
  }

  /** Gives the mean, and starts afresh. */
  take(): Float64Array {
    const mean = this.sums.map((total) => total / Math.max(1, this.count));
    this.sums.fill(0);
    this.count = 0;
    return mean;
  }
}

/** Finds which of every four beats is the one. Each beat votes, and old votes slowly fade. */
export class BarTracker {
  /** The remainder, in fours, of the counts at which bars begin. */
  downbeat = 0;
  private readonly votes = new Float64Array(BEATS_PER_BAR);
  private readonly network = new Network(weights);
  private readonly novelty: Novelty;
  private readonly loudness: Float64Array;
  private readonly whole: Average;
  private readonly head: Average;
  private readonly places = new Average(BEATS_PER_BAR);
  /** The beat that is being heard. */
  private beat: number | undefined;

  constructor(edges: number[]) {
    this.novelty = new Novelty(edges);
    this.loudness = new Float64Array(edges.length - 1);
    this.whole = new Average(this.loudness.length);
    this.head = new Average(this.loudness.length);
  }

  /** Takes the count of beats, the bands' levels, and the beat network's odds of each place in the bar. */
  step(count: number, levels: Float64Array, places: Float64Array): void {
    const beat = Math.floor(count + EARLY);
    if (this.beat !== undefined && beat > this.beat) this.vote(this.beat);
    this.beat = Math.max(beat, this.beat ?? beat);
    const phase = count + EARLY - beat;
    for (let i = 0; i < levels.length; i++) this.loudness[i] = Math.exp(LOUDNESS * (levels[i] ?? 0));
    this.whole.add(this.loudness);
    if (phase < HEAD) this.head.add(this.loudness);
    else if (phase < PLACES_END) this.places.add(places);
  }

  /** The beat has been found anew, so the old votes may be for other beats. */
  doubt(): void {
    this.votes.set(this.votes.map((vote) => vote * KEPT.inDoubt));
  }

  private vote(beat: number): void {
    const { votes } = this;
    const changed = this.network.step(this.novelty.add(this.whole.take(), this.head.take()));
    const heard = this.places.take();
    votes.forEach((vote, downbeat) => {
      const place = (beat + BEATS_PER_BAR - downbeat) % BEATS_PER_BAR;
      votes[downbeat] = KEPT.perBeat * vote + (changed[place] ?? 0) + HEARD_WEIGHT * (heard[place] ?? 0);
    });
    const most = Math.max(...votes);
    if (most > (votes[this.downbeat] ?? 0) + LEAD) this.downbeat = votes.indexOf(most);
  }
}
