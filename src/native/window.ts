import type { Say } from '../errors.ts';
import type { Size } from '../protocol/frame.ts';
import type { Placement, WindowEvent, WindowState } from '../protocol/window.ts';
import type { Gl } from './gl-functions.ts';
import {
  type AttachedMonitor,
  callback,
  createWindow,
  HINT,
  listMonitors,
  pairOf,
  startGlfw,
} from './glfw.ts';
import { ARROWS, browserKeyCode } from './key-codes.ts';
import type { Pointer } from './library.ts';

const CURSOR = 0x33001;
const CURSOR_NORMAL = 0x34001;
const CURSOR_HIDDEN = 0x34002;
const DONT_CARE = -1;
const RELEASE = 0;
const PRESS = 1;

export interface WindowOptions {
  placement: Placement;
  vsync: boolean;
  /** False leaves the keyboard with the editor. */
  focus: boolean;
  emit(event: WindowEvent): void;
  warn: Say;
}

const clampToUnit = (value: number): number => Math.min(1, Math.max(0, value));

/** The window that the audience sees. */
export class StageWindow {
  readonly gl: Gl;
  readonly vsync: boolean;
  state: WindowState;
  private readonly glfw = startGlfw();
  private readonly handle: Pointer;
  private readonly emit: (event: WindowEvent) => void;
  private placement: Placement;
  /** In the pointer's units, which are not pixels on every display. */
  private extent: Size = { width: 1, height: 1 };
  private pointer = { x: 0, y: 0, buttons: 0 };
  private pointerMoved = false;
  private moved = false;

  constructor({ placement, vsync, focus, emit, warn }: WindowOptions) {
    const { glfw } = this;
    this.emit = emit;
    this.vsync = vsync;
    const monitors = listMonitors(glfw);
    this.placement = placement;
    if (placement.monitor > 0 && !monitors[placement.monitor]) {
      // Fullscreen on the only monitor would cover the editor.
      warn(
        'There is no secondary monitor, so the show is in a window on the primary one. Press f for fullscreen.',
      );
      this.placement = { monitor: 0, fullscreen: false, size: placement.size };
    }
    const monitor = monitors[this.placement.monitor];
    const { x, y } = this.placement.position ?? monitor ?? { x: 0, y: 0 };
    this.placement = { ...this.placement, position: { x, y } };

    // A live coder's focus is in the editor, and GLFW would minimise the show for that.
    glfw.WindowHint(HINT.AUTO_ICONIFY, 0);
    glfw.WindowHint(HINT.CENTER_CURSOR, 0);
    glfw.WindowHint(HINT.FOCUS_ON_SHOW, Number(focus));
    const { handle, gl } = createWindow(glfw, placement.size.width, placement.size.height, 'Glisten');
    this.handle = handle;
    this.gl = gl;
    glfw.SwapInterval(Number(vsync));
    glfw.SetWindowPos(handle, x, y);
    this.listen();
    // Shown first, because some window managers fill whichever monitor the window is on.
    glfw.ShowWindow(handle);
    if (this.placement.fullscreen && monitor) this.fill(monitor);
    this.state = this.measure();
  }

  swap(): void {
    this.glfw.SwapBuffers(this.handle);
  }

  /** Emits what has happened since the last call. */
  poll(): void {
    this.glfw.PollEvents();
    if (this.moved) {
      this.moved = false;
      this.state = this.measure();
      this.emit({ type: 'window', state: this.state });
    }
    if (this.pointerMoved) this.emitPointer();
  }

  toggleFullscreen(): void {
    const { size, position = { x: 0, y: 0 }, fullscreen } = this.placement;
    const monitor = listMonitors(this.glfw)[this.placement.monitor];
    if (fullscreen) {
      this.glfw.SetWindowMonitor(
        this.handle,
        null,
        position.x,
        position.y,
        size.width,
        size.height,
        DONT_CARE,
      );
      this.glfw.SetInputMode(this.handle, CURSOR, CURSOR_NORMAL);
    } else if (monitor) {
      this.fill(monitor);
    }
    this.placement = { ...this.placement, fullscreen: !fullscreen && monitor !== undefined };
    this.moved = true;
  }

  private fill({ handle, width, height }: AttachedMonitor): void {
    this.glfw.SetWindowMonitor(this.handle, handle, 0, 0, width, height, DONT_CARE);
    this.glfw.SetInputMode(this.handle, CURSOR, CURSOR_HIDDEN);
  }

  private measure(): WindowState {
    const { glfw, handle } = this;
    const monitors = listMonitors(glfw);
    const [width, height] = pairOf(glfw.GetWindowSize, handle);
    // A minimised window has no size on some systems.
    this.extent = { width: Math.max(1, width), height: Math.max(1, height) };
    if (!this.placement.fullscreen) {
      const [x, y] = pairOf(glfw.GetWindowPos, handle);
      const [centreX, centreY] = [x + width / 2, y + height / 2];
      const under = monitors.findIndex(
        (m) => centreX >= m.x && centreX < m.x + m.width && centreY >= m.y && centreY < m.y + m.height,
      );
      const monitor = under < 0 ? this.placement.monitor : under;
      this.placement = { monitor, fullscreen: false, size: this.extent, position: { x, y } };
    }
    const [pixelsWide, pixelsHigh] = pairOf(glfw.GetFramebufferSize, handle);
    return {
      placement: this.placement,
      size:
        pixelsWide > 0 && pixelsHigh > 0 ? { width: pixelsWide, height: pixelsHigh } : this.placement.size,
      pixelDensity: pairOf(glfw.GetWindowContentScale, handle, Float32Array)[0] || 1,
      rate: monitors[this.placement.monitor]?.rate ?? 0,
    };
  }

  private emitPointer(): void {
    this.pointerMoved = false;
    const { x, y, buttons } = this.pointer;
    const { width, height } = this.extent;
    this.emit({ type: 'pointer', x: clampToUnit(x / width), y: clampToUnit(1 - y / height), buttons });
  }

  private listen(): void {
    const { glfw, handle, emit } = this;
    const onMove = callback(['int', 'int'], () => {
      this.moved = true;
    });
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
    glfw.SetFramebufferSizeCallback(handle, onMove);
    glfw.SetWindowPosCallback(handle, onMove);
    glfw.SetCursorPosCallback(handle, onPointer);
    glfw.SetMouseButtonCallback(handle, onButton);
    glfw.SetKeyCallback(handle, onKey);
    glfw.SetCharCallback(handle, onCharacter);
    glfw.SetWindowCloseCallback(handle, onClose);
  }
}
