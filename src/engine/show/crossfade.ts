import type { Scene } from '../layers/version.ts';

export interface WeightedScene {
  scene: Scene;
  weight: number;
}

/** Each scene in a fade is drawn whole, so a flurry of switches must not pile them up. */
const MAX_FADING_OUT = 3;

/** The scene that is playing, and those that it is fading in over. */
export class Crossfade {
  current?: Scene;
  private from: WeightedScene[] = [];
  private start = 0;
  private seconds = 0;

  /** Starts from whatever mix is showing, so an interrupted fade does not jump. */
  switchTo(scene: Scene, clock: number, seconds: number): void {
    const showing = this.mix(clock).sort((a, b) => b.weight - a.weight);
    const kept = showing.slice(0, MAX_FADING_OUT);
    const total = kept.reduce((sum, { weight }) => sum + weight, 0);
    this.from = kept.map(({ scene, weight }) => ({ scene, weight: weight / total }));
    this.current = scene;
    this.start = clock;
    this.seconds = seconds;
  }

  /** The weights add up to 1. */
  mix(clock: number): WeightedScene[] {
    const { current } = this;
    if (!current) return [];
    const progress = this.seconds > 0 ? Math.max(0, clock - this.start) / this.seconds : 1;
    if (progress >= 1) this.from = [];
    const leaving = this.from
      .filter(({ scene }) => scene.name !== current.name)
      .map(({ scene, weight }) => ({ scene, weight: weight * (1 - progress) }));
    const weight = 1 - leaving.reduce((sum, entry) => sum + entry.weight, 0);
    return [...leaving, { scene: current, weight }].filter((entry) => entry.weight > 0);
  }

  /** Every scene that may still be drawn. */
  scenes(): Scene[] {
    return [...this.from.map(({ scene }) => scene), ...(this.current ? [this.current] : [])];
  }
}
