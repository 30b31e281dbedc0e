import type { Cue } from '../../control/params.ts';
import type { Say } from '../../errors.ts';
import type { Scene, Slot } from '../layers/version.ts';

export interface WeightedScene {
  scene: Scene;
  weight: number;
  /** The address of the transition that it comes in through. */
  transition?: string;
}

/** Each scene in a fade is drawn whole, so a flurry of switches must not pile them up. */
const MAX_FADING_OUT = 3;

/** The scene that is playing, and those that it is fading in over. */
class Crossfade {
  current?: Scene;
  private from: WeightedScene[] = [];
  private start = 0;
  private seconds = 0;

  /** Starts from whatever mix is showing, so an interrupted fade does not jump. */
  switchTo(scene: Scene, clock: number, seconds: number, transition?: string): void {
    const showing = this.mix(clock);
    const heaviest = showing.toSorted((a, b) => b.weight - a.weight).slice(0, MAX_FADING_OUT);
    const kept = showing.filter((entry) => heaviest.includes(entry));
    const total = kept.reduce((sum, { weight }) => sum + weight, 0);
    this.from = kept.map((entry) => ({ ...entry, weight: entry.weight / total }));
    // One that is still leaving keeps its place, so that its transition runs backwards.
    if (!kept.some((entry) => entry.scene.name === scene.name))
      this.from.push({ scene, weight: 0, transition });
    this.current = scene;
    this.start = clock;
    this.seconds = seconds;
  }

  /** In the order that they came in. The weights add up to 1. */
  mix(clock: number): WeightedScene[] {
    const { current } = this;
    if (!current) return [];
    const progress = this.seconds > 0 ? Math.max(0, clock - this.start) / this.seconds : 1;
    if (progress >= 1) this.from = [{ scene: current, weight: 1 }];
    const isCurrent = ({ scene }: WeightedScene): boolean => scene.name === current.name;
    const left = (entry: WeightedScene): number => (isCurrent(entry) ? 0 : entry.weight * (1 - progress));
    const weight = 1 - this.from.reduce((sum, entry) => sum + left(entry), 0);
    return this.from
      .map((entry) =>
        isCurrent(entry) ? { ...entry, scene: current, weight } : { ...entry, weight: left(entry) },
      )
      .filter((entry) => entry.weight > 0);
  }

  /** Every scene that may still be drawn. */
  scenes(): Scene[] {
    const { current } = this;
    return this.from.map(({ scene }) => (scene.name === current?.name ? current : scene));
  }
}

export type Readiness = 'ready' | 'loading' | 'broken';

export interface Wait {
  cue: Cue;
  /** The beat or the bar that it waits for, once a frame has seen it. */
  due?: number;
}

interface Request extends Wait {
  name: string;
}

const BEATS_PER_BAR = 4;
const MAX_WAITING = 16;
const NAMES_LISTED = 12;

const folded = (name: string): string => name.normalize().toLowerCase();

/** Which scene plays: the list, the switches asked for, and the fade between them. */
export class SceneDeck {
  scenes: Scene[] = [];
  fadeSeconds = 0;
  transition?: string;
  /** Takes no request but those that insist. */
  isLocked = false;
  private readonly fade = new Crossfade();
  private readonly readiness: (scene: Scene) => Readiness;
  private readonly warn: Say;
  /** Oldest first. One waits while its scene compiles, or for its beat. */
  private requests: Request[] = [];
  private lastComplaint = '';

  constructor(readiness: (scene: Scene) => Readiness, warn: Say) {
    this.readiness = readiness;
    this.warn = warn;
  }

  get current(): Scene | undefined {
    return this.fade.current;
  }

  /** The name of the scene that a switch is waiting to go to. */
  get cued(): string | undefined {
    return this.requests.at(-1)?.name;
  }

  /** The scene that a switch is waiting to go to. */
  get upcoming(): Scene | undefined {
    return this.named(this.cued);
  }

  /** A scene that has left the list plays on until the next switch: the picture never stops. */
  setScenes(scenes: Scene[]): void {
    this.scenes = scenes;
    this.fade.current = this.named(this.current?.name) ?? this.current;
  }

  slots(): Slot[] {
    return [...this.fade.scenes(), ...this.scenes].flatMap((scene) => scene.slots);
  }

  /** Switches when the count of bars reaches `bar`. */
  launchAt({ name }: Scene, bar: number): void {
    if (!this.isLocked) this.requests.push({ name, cue: 'bar', due: bar });
  }

  choose(which: number | string, cue: Cue = 'now', insist = false): void {
    const scene = (insist || !this.isLocked) && this.find(which);
    if (scene) this.request(scene, cue);
  }

  /** By name, or by number from 1. It complains where there is none. */
  find(which: number | string): Scene | undefined {
    const name = String(which);
    const scene =
      (typeof which === 'number' ? this.scenes[which - 1] : undefined) ??
      this.named(name) ??
      this.scenes.find((other) => folded(other.name) === folded(name.replace(/\.\w+$/, '')));
    if (!scene) this.complain(`There is no scene ${JSON.stringify(which)}. ${this.choices()}`);
    return scene;
  }

  step(direction: 1 | -1, cue: Cue = 'now'): void {
    if (this.isLocked) return;
    const scene = this.neighbour(direction);
    if (scene) this.request(scene, cue);
    else this.complain(`There is no scene to go to. ${this.choices()}`);
  }

  /** Goes round, and passes over scenes that are broken. */
  neighbour(direction: 1 | -1): Scene | undefined {
    const order = direction > 0 ? this.scenes : this.scenes.toReversed();
    const from = order.findIndex(({ name }) => name === (this.cued ?? this.current?.name));
    const ahead = [...order.slice(from + 1), ...order.slice(0, from + 1)];
    return ahead.find((other) => this.readiness(other) !== 'broken');
  }

  /** Makes the switches that are due. Without a `beat`, none waits for one. */
  advance(clock: number, beat: number | undefined, bar?: number): WeightedScene[] {
    for (const request of [...this.requests]) {
      const scene = this.named(request.name);
      const readiness = scene ? this.readiness(scene) : 'broken';
      if (!scene || readiness === 'broken') {
        this.complain(`Scene "${request.name}" has no version that runs, so the picture stays as it is.`);
        this.requests = this.requests.filter((other) => other !== request);
      } else if (readiness === 'ready') {
        // The newest wish that can be met replaces those before it.
        this.requests = this.requests.slice(this.requests.indexOf(request));
      }
    }
    const [request] = this.requests;
    const scene = this.named(request?.name);
    if (request && scene && this.readiness(scene) === 'ready' && isDue(request, beat, bar)) {
      this.requests.shift();
      this.lastComplaint = '';
      if (scene.name !== this.current?.name)
        this.fade.switchTo(scene, clock, this.fadeSeconds, this.transition);
    }
    if (!this.current) this.open(clock);
    return this.fade.mix(clock);
  }

  /** A show opens with its first scene that runs. */
  private open(clock: number): void {
    const first = this.scenes.find((scene) => this.readiness(scene) !== 'broken');
    if (first && this.readiness(first) === 'ready') this.fade.switchTo(first, clock, 0);
  }

  private request({ name }: Scene, cue: Cue): void {
    this.requests = [...this.requests, { name, cue }].slice(-MAX_WAITING);
  }

  private named(name: string | undefined): Scene | undefined {
    return this.scenes.find((scene) => scene.name === name);
  }

  private choices(): string {
    if (this.scenes.length === 0) return 'Give a folder of shaders with --scenes.';
    const listed = this.scenes.slice(0, NAMES_LISTED).map(({ name }, index) => `${index + 1} ${name}`);
    return `Choose from: ${listed.join(', ')}${this.scenes.length > NAMES_LISTED ? ', ...' : '.'}`;
  }

  /** A controller that repeats itself gets one answer. */
  private complain(message: string): void {
    if (message !== this.lastComplaint) this.warn(message);
    this.lastComplaint = message;
  }
}

export function isDue(wait: Wait, beat: number | undefined, bar = beat && beat / BEATS_PER_BAR): boolean {
  const count = wait.cue === 'beat' ? beat : bar;
  if (wait.cue === 'now' || count === undefined) return true;
  const every = Number.parseInt(wait.cue, 10) || 1;
  wait.due ??= Math.ceil(count / every) * every;
  return count >= wait.due;
}
