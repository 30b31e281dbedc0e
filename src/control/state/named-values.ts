import type { Complain } from '../complaints.ts';
import { MAX_NAMES, MAX_VALUES } from '../limits.ts';

/** When an event came: its place among all events, since many can share one reading of the clock. */
export interface Stamp {
  order: number;
  clock: number;
}

/** A number, and when it was set. */
export interface Write {
  value: number;
  at: Stamp;
}

interface NamedEntry {
  /** By the array element that they start at. How far in that is depends on the type that a shader gives it. */
  runs: Map<number, Write[]>;
  /** The last bare trigger, or value other than 0. */
  fired?: Stamp;
}

/** The values that have been sent by name, whether or not a shader declares them. */
export class NamedValues {
  /** Those that a shader has asked for are kept apart, so that a flood of stray names can't push them out. */
  private readonly asked = new Map<string, NamedEntry>();
  private readonly stray = new Map<string, NamedEntry>();
  private strayRuns = 0;

  constructor(private readonly complain: Complain) {}

  /** Values past the end of a short message stay as they were. */
  write(name: string, element: number, values: number[], at: Stamp): void {
    if (element >= MAX_VALUES) {
      this.complain('element', `Ignored ${name}[${element}]: elements go up to ${MAX_VALUES - 1}.`);
      return;
    }
    const entry: NamedEntry = this.find(name) ?? { runs: new Map() };
    const run = entry.runs.get(element) ?? this.addRun(name, entry, element);
    const count = Math.min(values.length, MAX_VALUES);
    for (let index = 0; index < count; index++) run[index] = { value: values[index] ?? 0, at };
    if (values[0] !== 0) entry.fired = at;
  }

  /** The newest write to each of the first `count` numbers of a uniform, with holes where there is none. */
  read(
    name: string,
    components: number,
    count: number,
    writes: (Write | undefined)[] = [],
  ): (Write | undefined)[] {
    for (const [element, run] of this.ask(name)?.runs ?? []) {
      for (const [offset, write] of run.entries()) {
        const index = element * components + offset;
        if (index >= count) break;
        if (write.at.order > (writes[index]?.at.order ?? 0)) writes[index] = write;
      }
    }
    return writes;
  }

  names(): string[] {
    return [...this.asked.keys(), ...this.stray.keys()];
  }

  has(name: string): boolean {
    return this.find(name) !== undefined;
  }

  forget(name: string, element: number): void {
    const entry = this.ask(name);
    entry?.runs.delete(element);
    if (entry?.runs.size === 0) this.asked.delete(name);
  }

  fired(name: string): Stamp | undefined {
    return this.ask(name)?.fired;
  }

  entries(): [string, number[]][] {
    return [...this.asked, ...this.stray].flatMap(([name, { runs }]) =>
      [...runs].map(([element, run]): [string, number[]] => [
        element === 0 ? name : `${name}[${element}]`,
        run.map(({ value }) => value),
      ]),
    );
  }

  private find(name: string): NamedEntry | undefined {
    return this.asked.get(name) ?? this.stray.get(name);
  }

  private ask(name: string): NamedEntry | undefined {
    const entry = this.find(name);
    if (entry && this.stray.delete(name)) {
      this.asked.set(name, entry);
      this.strayRuns -= entry.runs.size;
    }
    return entry;
  }

  private addRun(name: string, entry: NamedEntry, element: number): Write[] {
    const run: Write[] = [];
    entry.runs.set(element, run);
    if (!this.asked.has(name)) {
      this.stray.set(name, entry);
      this.strayRuns += 1;
      if (this.strayRuns > MAX_NAMES) this.forgetOldest();
    }
    return run;
  }

  /** Many go at once, because finding the front of a Map is slow after deletions. */
  private forgetOldest(): void {
    this.complain(
      'names',
      `Over ${MAX_NAMES} names have come that no shader uses. The oldest are forgotten.`,
    );
    for (const [name, { runs }] of this.stray) {
      if (this.strayRuns <= MAX_NAMES * 0.75) return;
      this.stray.delete(name);
      this.strayRuns -= runs.size;
    }
  }
}
