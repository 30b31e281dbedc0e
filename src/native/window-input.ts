import type { Size } from '../protocol/frame.ts';
import type { Corner } from '../protocol/mapping.ts';
import type { WindowEvent } from '../protocol/window.ts';
import { callback, type Glfw, pairOf } from './glfw.ts';
import { ARROWS, browserKeyCode } from './key-codes.ts';
import type { Pointer } from './library.ts';

const RELEASE = 0;
const PRESS = 1;

const clampToUnit = (value: number): number => Math.min(1, Math.max(0, value));

/** Turns a window's keys, pointer and close button into events. */
export class WindowInput {
  /** The window's size in the pointer's units, which are not pixels on every display. */
  extent: Size = { width: 1, height: 1 };
  /** Where the picture does not simply fill the window. */
  toPicture?: (place: Corner) => Corner;
  private pointer = { x: 0, y: 0, buttons: 0 };
  private pointerMoved = false;

  constructor(
    glfw: Glfw,
    handle: Pointer,
    private readonly emit: (event: WindowEvent) => void,
  ) {
    const onPointer = callback(['double', 'double'], (x, y) => {
      this.pointer = { ...this.pointer, x, y };
      this.pointerMoved = true;
    });
    const onButton = callback(['int', 'int', 'int'], (button, action) => {
      const [x, y] = pairOf(glfw.GetCursorPos, handle, Float64Array);
      const others = this.pointer.buttons & ~(1 << button);
      this.pointer = { x, y, buttons: action === RELEASE ? others : others | (1 << button) };
      this.emitPointer();
    });
    const onKey = callback(['int', 'int', 'int', 'int'], (key, _scancode, action) => {
      if (action !== PRESS && action !== RELEASE) return;
      const code = browserKeyCode(key);
      if (code !== undefined) emit({ type: 'key', code, down: action === PRESS });
      const arrow = ARROWS[key];
      if (arrow && action === PRESS) emit({ type: 'typed', key: arrow });
    });
    const onCharacter = callback(['uint'], (point) =>
      emit({ type: 'typed', key: String.fromCodePoint(point) }),
    );
    const onClose = callback([], () => emit({ type: 'closed' }));
    glfw.SetCursorPosCallback(handle, onPointer);
    glfw.SetMouseButtonCallback(handle, onButton);
    glfw.SetKeyCallback(handle, onKey);
    glfw.SetCharCallback(handle, onCharacter);
    glfw.SetWindowCloseCallback(handle, onClose);
  }

  /** Emits where the pointer has got to, once for all its moves since the last call. */
  flush(): void {
    if (this.pointerMoved) this.emitPointer();
  }

  private emitPointer(): void {
    this.pointerMoved = false;
    const { x, y, buttons } = this.pointer;
    const { width, height } = this.extent;
    const place: Corner = [x / width, y / height];
    const [across, down] = this.toPicture?.(place) ?? place;
    this.emit({ type: 'pointer', x: clampToUnit(across), y: clampToUnit(1 - down), buttons });
  }
}
