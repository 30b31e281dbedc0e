import { resolve } from 'node:path';
import type { Size } from '../../protocol/frame.ts';
import { letterbox, type Mapping, type OutputView, type Slice } from '../../protocol/mapping.ts';
import type { Placement, WindowState } from '../../protocol/window.ts';
import type { OutputEntry } from '../document/outputs-schema.ts';
import type { LiveOptions } from '../settings.ts';
import { outputsOf } from '../show/line-up.ts';
import type { Show } from '../show/show.ts';

const DEFAULT_GAMMA = 2.2;
/** Further windows that the flags describe would hide the first. */
const CASCADE = 40;

/** Where the windows of a live show are, and what each is to show. It outlasts a stage. */
export class OutputWindows {
  /** As last heard, by output. */
  readonly states: (WindowState | undefined)[] = [];
  /** Of the first window, when it was last on its own monitor. */
  private sizeAtHome?: Size;

  constructor(
    private readonly show: Show,
    private readonly options: Pick<LiveOptions, 'placement' | 'size' | 'headless'>,
  ) {}

  /** Of the picture. */
  get size(): Size {
    const { size, placement } = this.options;
    // A projector that is unplugged must not shrink what the others show.
    const first = this.outputs.length > 1 ? this.sizeAtHome : undefined;
    return size ?? first ?? this.states[0]?.size ?? placement.size;
  }

  hear(state: WindowState, output = 0): void {
    this.states[output] = state;
    if (output === 0 && !state.placement.away) this.sizeAtHome = state.size;
  }

  /** Where a window is or, if the document has moved it, is to go. */
  placement(output = 0): Placement {
    const [wanted, last] = [
      this.placementFor(this.outputs[output] ?? {}, output),
      this.states[output]?.placement,
    ];
    return last && last.origin === wanted.origin ? last : wanted;
  }

  /** Undefined where the picture simply fills one window. */
  mapping(): Mapping | undefined {
    const { show, options, states } = this;
    if (options.headless) return undefined;
    const pattern = show.params.get('test-pattern') && !show.params.get('blackout');
    const isMapped = show.document.outputs?.length || show.moved.corners['0/0'] || options.size;
    if (!isMapped && !pattern && states[0]?.placement.origin === undefined) return undefined;
    const windows = this.outputs.map((_, index) => ({
      placement: this.placement(index),
      slices: this.slices(index),
    }));
    return { windows, pattern };
  }

  forPanel(): OutputView[] {
    return (this.options.headless ? [] : this.outputs).map(({ monitor }, index) => ({
      name: monitor === undefined ? `Window ${index + 1}` : `Monitor ${monitor}`,
      size: (this.states[index] ?? this.placement(index)).size,
      isAway: this.placement(index).away !== undefined,
      slices: this.slices(index).map(({ corners }) => corners),
    }));
  }

  private get outputs(): ReturnType<typeof outputsOf> {
    return outputsOf(this.show.document.outputs);
  }

  private slices(output: number): Slice[] {
    const { show, size, states } = this;
    const whole = letterbox(size, (!show.document.outputs?.length && states[0]?.size) || size);
    return (this.outputs[output]?.slices ?? []).map(({ crop, corners, feather, gamma, mask }, index) => ({
      crop: crop ?? [0, 0, 1, 1],
      corners: show.moved.corners[`${output}/${index}`] ?? corners ?? whole,
      feather: [feather?.left ?? 0, feather?.right ?? 0, feather?.top ?? 0, feather?.bottom ?? 0],
      gamma: gamma ?? DEFAULT_GAMMA,
      mask: mask && resolve(mask),
    }));
  }

  private placementFor({ monitor, window }: OutputEntry, index: number): Placement {
    const flags = this.options.placement;
    const isLikeFlags = monitor === undefined && !window;
    const before = this.outputs
      .slice(0, index)
      .filter((other) => other.monitor === undefined && !other.window).length;
    if (isLikeFlags && before === 0) return flags;
    const [x, y, width, height] = window ?? [
      before * CASCADE,
      before * CASCADE,
      flags.size.width,
      flags.size.height,
    ];
    return {
      origin: JSON.stringify([monitor, window]),
      monitor: typeof monitor === 'number' ? monitor - 1 : flags.monitor,
      monitorName: typeof monitor === 'string' ? monitor : undefined,
      fullscreen: !isLikeFlags && !window,
      size: { width, height },
      offset: { x, y },
    };
  }
}
