import type { Tempo } from '../../protocol/tempo.ts';
import { MAX_BPM, MAX_TIDAL_PARAMS, TIDAL_ORBITS } from '../limits.ts';
import { Triggers } from './triggers.ts';

const BEATS_PER_CYCLE = 4;
const MAX_CPS = MAX_BPM / 60 / BEATS_PER_CYCLE;
/** Tidal speaks only when a note plays, so it counts as gone after this many cycles, and seconds. */
const QUIET_CYCLES = 4;
const QUIET_SECONDS = 4;

/** What TidalCycles has played: `tidal`, a `tidal_NAME` for each parameter, and the tempo. */
export class Tidal {
  private readonly triggers = new Triggers(TIDAL_ORBITS);
  /** By uniform name, the last value on each orbit. */
  private readonly params = new Map<string, number[]>();
  private pulse: { cps: number; cycle: number; clock: number } | undefined;

  play(orbit: number, params: Record<string, number>, clock: number): void {
    if (!(orbit >= 0 && orbit < TIDAL_ORBITS)) return;
    const { cps = 0, cycle, note, n, gain } = params;
    this.triggers.play(orbit, note ?? n ?? 0, gain ?? 1);
    if (cps > 0 && cps <= MAX_CPS && cycle !== undefined) this.pulse = { cps, cycle, clock };
    for (const [key, value] of Object.entries(params)) {
      const name = `tidal_${key}`;
      const orbits = this.params.get(name) ?? new Array<number>(TIDAL_ORBITS).fill(0);
      orbits[orbit] = value;
      if (this.params.size < MAX_TIDAL_PARAMS) this.params.set(name, orbits);
    }
  }

  advance(clock: number): void {
    this.triggers.advance(clock);
  }

  signal(name: string): number[] | undefined {
    return name === 'tidal' ? this.triggers.values() : this.params.get(name)?.slice();
  }

  entries(): [string, number[]][] {
    return [...this.params].map(([name, orbits]) => [name, orbits.slice()]);
  }

  tempo(clock: number): Tempo | undefined {
    if (!this.pulse) return undefined;
    const { cps, cycle } = this.pulse;
    const elapsed = clock - this.pulse.clock;
    if (elapsed > Math.max(QUIET_SECONDS, QUIET_CYCLES / cps)) return undefined;
    const beat = (cycle + elapsed * cps) * BEATS_PER_CYCLE;
    return { bpm: cps * BEATS_PER_CYCLE * 60, beat, running: true, knowsBar: true };
  }
}
