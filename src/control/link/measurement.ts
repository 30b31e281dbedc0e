import { pingPayload } from './packets.ts';

const EXCHANGES = 50;
const FEWEST_EXCHANGES = 3;
const RETRY_MS = 50;
/** On a poor network it makes do with fewer exchanges, after a second of waiting. */
const MAX_RETRIES = 20;

/** Finds by pings how far a peer's session clock is ahead of our own clock, in microseconds. */
export class ClockMeasurement {
  private readonly now: () => number;
  private readonly ping: (payload: Buffer) => void;
  private readonly onEnd: (offset: number | undefined) => void;
  /** When each unanswered ping left, by its payload. */
  private readonly waiting = new Map<string, number>();
  private readonly samples: { offset: number; roundTrip: number }[] = [];
  private retries = 0;
  private timer?: NodeJS.Timeout;

  /** `onEnd` gets no offset where the peer hardly answered. */
  constructor(
    now: () => number,
    ping: (payload: Buffer) => void,
    onEnd: (offset: number | undefined) => void,
  ) {
    this.now = now;
    this.ping = ping;
    this.onEnd = onEnd;
    this.next();
  }

  receive(echo: Buffer, sessionTime: number): void {
    const received = this.now();
    const key = echo.toString('hex');
    const sent = this.waiting.get(key);
    if (sent === undefined) return;
    this.waiting.delete(key);
    this.samples.push({ offset: sessionTime - (sent + received) / 2, roundTrip: received - sent });
    if (this.samples.length < EXCHANGES) this.next();
    else this.end();
  }

  cancel(): void {
    clearTimeout(this.timer);
  }

  private next(): void {
    this.cancel();
    this.timer = setTimeout(() => (++this.retries < MAX_RETRIES ? this.next() : this.end()), RETRY_MS);
    const time = this.now();
    const payload = pingPayload(time);
    this.waiting.set(payload.toString('hex'), time);
    this.ping(payload);
  }

  /** A busy event loop or a queue delays one leg only, so the quickest quarter of exchanges are the truest. */
  private end(): void {
    this.cancel();
    const quickest = this.samples
      .sort((a, b) => a.roundTrip - b.roundTrip)
      .slice(0, Math.ceil(this.samples.length / 4))
      .sort((a, b) => a.offset - b.offset);
    this.onEnd(this.samples.length < FEWEST_EXCHANGES ? undefined : quickest[quickest.length >> 1]?.offset);
  }
}
