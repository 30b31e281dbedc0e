import type { ControlEvent } from '../../control/events.ts';
import type { Size } from '../../protocol/frame.ts';

const LEFT = 1;
const RIGHT = 2;
const MIDDLE = 4;

type PointerPlace = [x: number, y: number];

const inPixels = ([x, y]: PointerPlace, { width, height }: Size): PointerPlace => [x * width, y * height];

/** The mouse, in each of the forms that shaders expect. */
export class Mouse {
  position: PointerPlace = [0, 0];
  private held = 0;
  private drag?: { from: PointerPlace; to: PointerPlace };
  /** A press since the last frame, and one that is new in this frame. */
  private pressPending = false;
  private pressed = false;

  apply({ x, y, buttons }: Extract<ControlEvent, { type: 'pointer' }>): void {
    this.position = [x, y];
    if (buttons & LEFT) {
      const from = this.held & LEFT && this.drag ? this.drag.from : this.position;
      this.pressPending ||= !(this.held & LEFT);
      this.drag = { from, to: this.position };
    }
    this.held = buttons;
  }

  /** Call once before each frame. */
  advance(): void {
    this.pressed = this.pressPending;
    this.pressPending = false;
  }

  pixels(size: Size): number[] {
    return inPixels(this.position, size);
  }

  buttons(): number[] {
    return [LEFT, RIGHT, MIDDLE].map((button) => (this.held & button ? 1 : 0));
  }

  /** Shadertoy's `iMouse`. A click between two frames counts as held for one. */
  shadertoy(size: Size): number[] {
    if (!this.drag) return [0, 0, 0, 0];
    const [x, y] = inPixels(this.drag.from, size);
    return [
      ...inPixels(this.drag.to, size),
      this.held & LEFT || this.pressed ? x : -x,
      this.pressed ? y : -y,
    ];
  }
}
