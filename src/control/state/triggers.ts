/** An envelope falls to 1/e in this many seconds: quick enough for sixteenth notes to stand apart. */
const DECAY_SECONDS = 0.15;
/** Below this an envelope is 0, so that its layer comes to rest. */
const SILENT = 0.001;

interface Voice {
  pitch: number;
  velocity: number;
  count: number;
  /** The clock of the first frame after the trigger, so that every trigger is seen at its full height. */
  shownAt?: number;
}

/** A row of channels that a sequencer plays, as a vec4 each: envelope, pitch, velocity, count. */
export class Triggers {
  private readonly voices = new Map<number, Voice>();
  private clock = 0;

  constructor(private readonly channels: number) {}

  play(channel: number, pitch: number, velocity: number): void {
    if (!Number.isInteger(channel) || channel < 0 || channel >= this.channels) return;
    this.voices.set(channel, { pitch, velocity, count: (this.voices.get(channel)?.count ?? 0) + 1 });
  }

  advance(clock: number): void {
    this.clock = clock;
    for (const voice of this.voices.values()) voice.shownAt ??= clock;
  }

  /** Undefined until something has played. */
  values(): number[] | undefined {
    if (this.voices.size === 0) return undefined;
    const values = new Array<number>(this.channels * 4).fill(0);
    for (const [channel, { pitch, velocity, count, shownAt = this.clock }] of this.voices) {
      const envelope = Math.exp((shownAt - this.clock) / DECAY_SECONDS);
      values.splice(channel * 4, 4, envelope < SILENT ? 0 : envelope, pitch, velocity, count);
    }
    return values;
  }
}
