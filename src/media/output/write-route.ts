export type WriteMethod = 'cached' | 'direct';

/** A healthy cache takes several GB a second, and no disk is worth trying against that. */
const SLOW_MS_PER_MB = 0.8;
/** Direct writes cost no processor time, so they may take this much longer and still leave more for drawing. */
const DIRECT_ALLOWANCE = 2;
const WRITES_PER_PROBE = 24;
const SMOOTHING = 0.3;

/**
 * Chooses between writing through the system's cache and past it, by what each has lately cost. Under a
 * hypervisor, filling memory that the cache has not used before can cost as much as drawing the frame.
 */
export class WriteRoute {
  private readonly msPerMb: Partial<Record<WriteMethod, number>> = {};
  private writes = 0;

  next(): WriteMethod {
    const { cached = 0, direct = 0 } = this.msPerMb;
    if (cached < SLOW_MS_PER_MB || direct === Number.POSITIVE_INFINITY) return 'cached';
    const isProbe = ++this.writes % WRITES_PER_PROBE === 0;
    return direct < DIRECT_ALLOWANCE * cached !== isProbe ? 'direct' : 'cached';
  }

  /** Infinity says that the route does not work. */
  took(route: WriteMethod, msPerMb: number): void {
    const before = this.msPerMb[route] ?? msPerMb;
    this.msPerMb[route] = (1 - SMOOTHING) * before + SMOOTHING * msPerMb;
  }
}
