import type { Size } from '../../protocol/frame.ts';
import type { Picture } from '../types.ts';
import { byteLength } from './layout.ts';

/** All that a second thread needs to open the same buffer. */
export interface SharedPictures {
  size: Size;
  memory: SharedArrayBuffer;
}

const STATE_BYTES = 64;
const SLOT_MASK = 0b011;
const FRESH = 0b100;

export function sharePictures(size: Size): SharedPictures {
  return { size, memory: new SharedArrayBuffer(STATE_BYTES + 3 * byteLength(size)) };
}

/**
 * One end of a hand-over of pictures between two threads, in which neither waits and only the newest
 * is kept. Each end holds one of three slots, and swaps it for the spare one.
 */
export class TripleBuffer {
  /** The spare slot's number, and whether it holds a picture not yet taken. */
  private readonly spare: Int32Array;
  private slot: number;

  constructor(
    private readonly shared: SharedPictures,
    end: 'writer' | 'reader',
  ) {
    this.spare = new Int32Array(shared.memory, 0, 1);
    this.slot = end === 'writer' ? 1 : 2;
  }

  /** The slot that this end holds. */
  get pixels(): Uint8Array {
    const length = byteLength(this.shared.size);
    return new Uint8Array(this.shared.memory, STATE_BYTES + this.slot * length, length);
  }

  publish(): void {
    this.slot = Atomics.exchange(this.spare, 0, this.slot | FRESH) & SLOT_MASK;
  }

  take(): Picture | undefined {
    if (!(Atomics.load(this.spare, 0) & FRESH)) return undefined;
    this.slot = Atomics.exchange(this.spare, 0, this.slot) & SLOT_MASK;
    return { ...this.shared.size, pixels: this.pixels };
  }
}
