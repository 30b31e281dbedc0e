import type { Fault, Header } from './header.ts';

/** What a worker is started with. */
export interface Script extends Header {
  code: string;
}

export interface BlockRequest {
  t: number;
  count: number;
}

export interface Block {
  /** Left and right by turns, at the formula's own rate. */
  values: Float32Array;
  /** The first error that a sample threw, and how many did. Such a sample repeats the one before. */
  thrown?: Fault & { count: number };
}

/** A worker answers once when it has compiled, with an empty block, and then once for each request. */
export type Reply = Block | { fatal: Fault };
