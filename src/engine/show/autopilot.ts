import { BEATS_PER_BAR } from '../../protocol/tempo.ts';
import type { Scene } from '../layers/version.ts';
import { noise } from './bindings/modulator.ts';
import type { Show } from './show.ts';

/** The switch is cued this many bars early, so that its scene is ready on the one. */
const LEAD_BARS = 1 / BEATS_PER_BAR;

/** Goes to another scene whenever the count of bars reaches a multiple of `autopilot`. */
export class Autopilot {
  private plan?: { bars: number; due: number };
  /** The scene that is playing, and the bar at which it began. */
  private playing?: { name: string | undefined; since: number };
  /** The scenes of this round of a shuffle. */
  private readonly played = new Set<string | undefined>();
  private draws = 0;

  constructor(
    private readonly show: Show,
    private readonly seed: number,
  ) {}

  /** Call once before each frame, after the beat has been read. */
  advance(): void {
    const { deck, params, inputs } = this.show;
    const [bars, bar, name] = [params.get('autopilot'), inputs.bar, deck.current?.name];
    if (!this.playing || this.playing.name !== name || this.playing.since > bar) {
      this.playing = { name, since: this.playing?.name === undefined ? Number.NEGATIVE_INFINITY : bar };
      this.played.add(name);
    }
    if (bars <= 0) {
      this.plan = undefined;
      return;
    }
    const lead = inputs.meters.bar ? Math.min(LEAD_BARS, bars / 2) : 0;
    const after = (count: number): number => (Math.floor(count / bars) + 1) * bars;
    // The count starts again when a tempo is first found.
    if (this.plan?.bars !== bars || this.plan.due > after(bar) + bars) this.plan = { bars, due: after(bar) };
    const { due } = this.plan;
    if (bar < due - lead) return;
    this.plan.due = after(Math.max(bar, due + bars / 2));
    // A scene that the performer has cued, or only just chosen, gets its turn.
    if (deck.cued !== undefined || due - this.playing.since < bars / 2) return;
    const scene = params.get('shuffle') ? this.draw() : deck.neighbour(1);
    if (scene) deck.launchAt(scene, due);
  }

  /** Each scene plays once in a round, and none twice running. */
  private draw(): Scene | undefined {
    const { show, played } = this;
    const others = show.deck.scenes.filter(
      (scene) => scene.name !== show.deck.current?.name && show.readiness(scene) !== 'broken',
    );
    if (others.every(({ name }) => played.has(name))) played.clear();
    const left = others.filter(({ name }) => !played.has(name));
    return left[Math.floor(noise(this.seed, this.draws++) * left.length)];
  }
}
