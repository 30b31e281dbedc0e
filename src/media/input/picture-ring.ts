import type { TimedPicture } from '../types.ts';
import { codedBytes } from './coding.ts';
import type { Shape } from './raw-video.ts';

/** All that a second thread needs to open the same ring. */
export interface SharedPictures {
  shape: Shape;
  slots: number;
  memory: SharedArrayBuffer;
}

export type Interval = Pick<TimedPicture, 'from' | 'to'>;

const MAX_SLOTS = 8;
/** For each slot a state, and then for each its serial number and its two times. */
const STAMPS_AT = MAX_SLOTS * 4;
const HEADER_BYTES = 256;
const [EMPTY, READY, WRITING, READING] = [0, 1, 2, 3];

/** `spare` is used again if it is large enough: shared memory is slow to be collected. */
export function sharePictures(shape: Shape, slots: number, spare?: SharedArrayBuffer): SharedPictures {
  const bytes = HEADER_BYTES + slots * strideOf(shape);
  const memory = spare && spare.byteLength >= bytes ? spare : new SharedArrayBuffer(bytes);
  new Uint8Array(memory, 0, HEADER_BYTES).fill(0);
  return { shape, slots, memory };
}

const strideOf = ({ coding }: Shape): number => Math.ceil(codedBytes(coding) / 64) * 64;

interface RingSlot extends Interval {
  index: number;
  serial: number;
  state: number;
}

/**
 * One end of a hand-over of pictures between two threads, in which neither waits. The writer overwrites the
 * oldest picture that is not being read, so it takes three slots to keep the newest.
 */
export class PictureRing {
  private readonly states: Int32Array;
  private readonly stamps: Float64Array;
  /** The slot that this end holds, and the serial number of its last picture. */
  private held?: number;
  private serial = 0;

  constructor(private readonly shared: SharedPictures) {
    this.states = new Int32Array(shared.memory, 0, shared.slots);
    this.stamps = new Float64Array(shared.memory, STAMPS_AT, shared.slots * 3);
  }

  /** The pictures that can be read. */
  list(): RingSlot[] {
    return this.slots().filter(({ state }) => state === READY || state === READING);
  }

  /** The writer's memory until it publishes. */
  claim(): Uint8Array {
    while (this.held === undefined) {
      const free = this.slots().filter(({ state }) => state !== READING);
      // The reader holds two for a moment, as it moves on, and the newest must outlast that.
      const [oldest, other] = free.sort((a, b) => a.serial - b.serial);
      if (oldest && other && this.swap(oldest.index, oldest.state, WRITING)) this.held = oldest.index;
    }
    return this.pixelsOf(this.held);
  }

  publish({ from, to }: Interval): void {
    if (this.held === undefined) return;
    this.stamps.set([++this.serial, from, to], this.held * 3);
    Atomics.store(this.states, this.held, READY);
    this.held = undefined;
  }

  /** The picture that is nearest by that measure, or else the newest. It holds until the next call. */
  read(distance: (interval: Interval) => number = () => 0): (TimedPicture & { serial: number }) | undefined {
    for (;;) {
      const [best] = this.list().sort((a, b) => distance(a) - distance(b) || b.serial - a.serial);
      if (!best) return undefined;
      if (best.index !== this.held) {
        if (!this.swap(best.index, READY, READING)) continue;
        if (this.held !== undefined) Atomics.store(this.states, this.held, READY);
        this.held = best.index;
      }
      // It may have been written over between the choice and the claim.
      if (this.stamps[best.index * 3] !== best.serial) continue;
      return { ...best, picture: { ...this.shared.shape, pixels: this.pixelsOf(best.index) } };
    }
  }

  private slots(): RingSlot[] {
    return Array.from(this.states, (_, index) => {
      const state = Atomics.load(this.states, index);
      const [serial = 0, from = 0, to = 0] = state === EMPTY ? [] : this.stamps.subarray(index * 3);
      return { index, state, serial, from, to };
    });
  }

  private swap(index: number, from: number, to: number): boolean {
    return Atomics.compareExchange(this.states, index, from, to) === from;
  }

  private pixelsOf(index: number): Uint8Array {
    const { memory, shape } = this.shared;
    return new Uint8Array(memory, HEADER_BYTES + index * strideOf(shape), codedBytes(shape.coding));
  }
}
