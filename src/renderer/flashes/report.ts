import { GL } from '../../native/constants.ts';
import type { FlashSpan } from '../../protocol/output.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { Target } from '../gpu/texture.ts';
import { BANDS, FIELDS_ACROSS, FlashMeter, HISTORY_SIZE, KINDS, POINTS, SECOND } from './meter.ts';

const FLASHING_SHARE = 0.25;
const FIELD = { width: POINTS.width / FIELDS_ACROSS, height: POINTS.height / FIELDS_ACROSS };
const ROW = POINTS.width + 1;

/** Finds the times at which a render's frames fail WCAG's thresholds. Unlike the limiter, it waits for the GPU. */
export class FlashReport {
  /** In the order in which they were found. */
  readonly spans: FlashSpan[] = [];
  private readonly meter: FlashMeter;
  /** The two bands of ages. */
  private readonly ages = new Float32Array(HISTORY_SIZE.width * POINTS.height * 2 * 4);
  /** How many points flash, below and to the left of each. */
  private readonly sums = new Int32Array(ROW * (POINTS.height + 1));
  private last?: number;

  constructor(private readonly gpu: Gpu) {
    this.meter = new FlashMeter(gpu, 1);
  }

  add(picture: Target, seconds: number): void {
    const { meter, gpu, ages } = this;
    meter.add(picture, seconds - (this.last ?? seconds));
    this.last = seconds;
    meter.histories.bindForReading();
    const { height } = POINTS;
    gpu.gl.ReadPixels(0, BANDS.newer * height, HISTORY_SIZE.width, 2 * height, GL.RGBA, GL.FLOAT, ages);
    for (const [index, kind] of KINDS.entries()) {
      const field = this.failingField(index);
      if (!field) continue;
      const { newest, oldest } = this.agesIn(field, index);
      const [from, to] = [Math.max(0, seconds - oldest), seconds - newest];
      const open = this.spans.findLast((span) => span.kind === kind);
      if (open && from <= open.to) open.to = Math.max(open.to, to);
      else this.spans.push({ kind, from, to });
    }
  }

  /** Of a point's last change, or of its seventh last. */
  private age(x: number, y: number, kind: number, which: 'newest' | 'oldest'): number {
    const [row, channel] = which === 'newest' ? [y, 0] : [y + POINTS.height, 2];
    return this.ages[(row * HISTORY_SIZE.width + kind * POINTS.width + x) * 4 + channel] ?? SECOND;
  }

  /** The corner of the field that flashes most, if that is too much. */
  private failingField(kind: number): [x: number, y: number] | undefined {
    const sum = (x: number, y: number): number => this.sums[y * ROW + x] ?? 0;
    let most = FLASHING_SHARE * FIELD.width * FIELD.height;
    let worst: [number, number] | undefined;
    for (let y = 1; y <= POINTS.height; y++) {
      for (let x = 1; x <= POINTS.width; x++) {
        const flashes = Number(this.age(x - 1, y - 1, kind, 'oldest') < SECOND);
        this.sums[y * ROW + x] = flashes + sum(x - 1, y) + sum(x, y - 1) - sum(x - 1, y - 1);
        const [left, bottom] = [x - FIELD.width, y - FIELD.height];
        if (left < 0 || bottom < 0) continue;
        const count = sum(x, y) - sum(left, y) - sum(x, bottom) + sum(left, bottom);
        if (count > most) [most, worst] = [count, [left, bottom]];
      }
    }
    return worst;
  }

  private agesIn([left, bottom]: [number, number], kind: number): { newest: number; oldest: number } {
    let [newest, oldest] = [SECOND, 0];
    for (let y = bottom; y < bottom + FIELD.height; y++) {
      for (let x = left; x < left + FIELD.width; x++) {
        const age = this.age(x, y, kind, 'oldest');
        if (age < SECOND)
          [newest, oldest] = [Math.min(newest, this.age(x, y, kind, 'newest')), Math.max(oldest, age)];
      }
    }
    return { newest, oldest };
  }
}
