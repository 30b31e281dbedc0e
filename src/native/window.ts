import type { Say } from '../errors.ts';
import type { Size } from '../protocol/frame.ts';
import type { Placement, Point, Rectangle, WindowEvent, WindowState } from '../protocol/window.ts';
import { openDesktop } from './desktop.ts';
import type { Gl } from './gl-functions.ts';
import {
  type AttachedMonitor,
  callback,
  createWindow,
  HINT,
  listMonitors,
  pairOf,
  quadOf,
  startGlfw,
  swapCanHang,
  watchMonitors,
  windowSystemOf,
} from './glfw.ts';
import type { Pointer } from './library.ts';
import { WindowInput } from './window-input.ts';

const CURSOR = 0x33001;
const CURSOR_NORMAL = 0x34001;
const CURSOR_HIDDEN = 0x34002;
const DONT_CARE = -1;
/** A desktop arranges a new monitor in several steps. */
const SETTLE_MS = 700;

export interface WindowOptions {
  placement: Placement;
  vsync: boolean;
  /** False leaves the keyboard with the editor. */
  focus: boolean;
  /** It stays out of sight until `appear`. */
  hidden?: boolean;
  /** For a further output's window, whose context shares the textures of the first one's. */
  beside?: { first: StageWindow; number: number };
  emit(event: WindowEvent): void;
  warn: Say;
}

/** Whether the middle of a window is on that monitor. */
function holds(monitor: Rectangle, { x, y }: Point, { width, height }: Size): boolean {
  const [across, down] = [x + width / 2 - monitor.x, y + height / 2 - monitor.y];
  return across >= 0 && across < monitor.width && down >= 0 && down < monitor.height;
}

/** The window that the audience sees. */
export class StageWindow {
  readonly gl: Gl;
  readonly vsync: boolean;
  readonly input: WindowInput;
  state: WindowState;
  private readonly glfw = startGlfw({ visible: true });
  private readonly system = windowSystemOf(this.glfw);
  private readonly desktop = openDesktop(this.glfw);
  private readonly handle: Pointer;
  private readonly first: StageWindow;
  /** The open windows of this stage, the first one first. */
  private readonly all: Set<StageWindow>;
  private readonly emit: (event: WindowEvent) => void;
  private readonly warn: Say;
  private placement: Placement;
  /** The monitor that it is on. Its number changes as others come and go. */
  private monitor?: AttachedMonitor;
  private unplugged = false;
  private readonly pluggedIn = new Set<Pointer>();
  private settledAt = 0;
  private moved = false;
  private closed = false;

  constructor({ placement, vsync, focus, hidden, beside, emit, warn }: WindowOptions) {
    const { glfw } = this;
    this.first = beside?.first ?? this;
    this.emit = emit;
    this.warn = warn;
    this.placement = placement;
    // Wayland shows whole frames in any case, and the engine keeps the pace.
    this.vsync = vsync && !swapCanHang(glfw);

    // A live coder's focus is in the editor, and GLFW would minimise the show for that.
    glfw.WindowHint(HINT.AUTO_ICONIFY, 0);
    glfw.WindowHint(HINT.CENTER_CURSOR, 0);
    glfw.WindowHint(HINT.FOCUS_ON_SHOW, Number(focus));
    const { width, height } = placement.size;
    const title = beside ? `Glisten ${beside.number}` : 'Glisten';
    const { handle, gl } = createWindow(glfw, width, height, title, beside?.first.handle);
    this.all = (beside?.first.all ?? new Set()).add(this);
    this.handle = handle;
    this.gl = gl;
    glfw.SwapInterval(Number(this.vsync));
    this.input = new WindowInput(glfw, handle, emit);
    this.listen();
    this.state = hidden ? this.measure() : this.appear(placement, focus);
  }

  appear(placement: Placement, focus: boolean): WindowState {
    if (this === this.first) this.desktop.keepAwake?.();
    return this.move(placement, focus);
  }

  /** It does not wait for its monitor, and leaves this window's context current. */
  openAnother(placement: Placement, number: number, emit: WindowOptions['emit']): StageWindow {
    try {
      return new StageWindow({
        placement,
        vsync: false,
        focus: false,
        beside: { first: this, number },
        emit,
        warn: this.warn,
      });
    } finally {
      this.takeContext();
    }
  }

  takeContext(): void {
    this.glfw.MakeContextCurrent(this.handle);
  }

  returnContext(): void {
    this.first.takeContext();
  }

  move(placement: Placement, focus = false): WindowState {
    const { glfw, handle } = this;
    this.placement = placement;
    const monitors = listMonitors(glfw);
    const first = this.firstPlacement(monitors);
    // Shown first, because some window managers fill whichever monitor the window is on.
    this.place({ ...first, fullscreen: false }, monitors);
    glfw.ShowWindow(handle);
    if (first.fullscreen) this.fill(monitors, focus);
    this.state = this.measure();
    return this.state;
  }

  swap(): void {
    if (!this.closed) this.glfw.SwapBuffers(this.handle);
  }

  /** Emits what has happened since the last call, in all the windows. */
  poll(): void {
    if (this.closed) return;
    // There the call does not return while the user drags the frame or has a menu open.
    const canBeHeld = this.system === 'win32' || this.system === 'cocoa';
    if (canBeHeld) this.emit({ type: 'held', on: true });
    this.glfw.PollEvents();
    if (canBeHeld) this.emit({ type: 'held', on: false });
    for (const window of this.all) window.catchUp();
  }

  toggleFullscreen(): void {
    if (this.closed) return;
    const monitors = listMonitors(this.glfw);
    this.place({ ...this.placement, fullscreen: !this.placement.fullscreen }, monitors);
  }

  /** Gives back all that fullscreen has changed on the desktop. The GL context goes too. */
  close(): void {
    this.all.delete(this);
    if (this === this.first) for (const other of this.all) other.close();
    if (!this.closed) this.glfw.DestroyWindow(this.handle);
    this.closed = true;
  }

  private catchUp(): void {
    if (this.unplugged) this.leaveMonitor();
    if (this.pluggedIn.size > 0 && performance.now() > this.settledAt) this.returnToMonitor();
    if (this.moved) {
      this.moved = false;
      this.state = this.measure();
      this.emit({ type: 'window', state: this.state });
    }
    this.input.flush();
  }

  /** For messages. */
  private get subject(): string {
    return this.placement.origin === undefined ? 'show' : 'output';
  }

  private firstPlacement(monitors: AttachedMonitor[]): Placement {
    const { placement } = this;
    const { away, monitor, monitorName, fullscreen, size, origin } = placement;
    if (away) return this.homeAmong(monitors.slice(away.monitorsLeft), monitors) ?? placement;
    const named = monitors.findIndex(({ name }) => name === monitorName);
    if (named >= 0) return { ...placement, monitor: named, monitorName: undefined };
    if (monitorName !== undefined || (monitor > 0 && !monitors[monitor])) {
      const name = monitorName ?? (monitor > 1 || origin ? monitor + 1 : undefined);
      const remedy = origin ? '"glisten devices" lists the monitors.' : 'Press f for fullscreen.';
      // Fullscreen on the only monitor would cover the editor.
      this.warn(
        `There is no ${name ? `monitor ${name}` : 'secondary monitor'}, so the ${this.subject} is in a ` +
          `window on the primary one until one is plugged in. ${remedy}`,
      );
      const waiting = { from: placement, name: monitorName, monitorsLeft: monitors.length };
      return { monitor: 0, fullscreen: false, size, origin, away: waiting };
    }
    if (monitor > 0 && !fullscreen && this.system === 'wayland') {
      this.warn(`Wayland decides where a window opens. Press f to fill ${monitors[monitor]?.name}.`);
    }
    return placement;
  }

  /** Waits in a small window, since the desktop would put the show over the editor at its full size. */
  private leaveMonitor(): void {
    const monitors = listMonitors(this.glfw);
    const { away, ...from } = this.placement;
    const name = this.monitor?.name;
    const { width, height } = from.size;
    const [room = from.size] = monitors;
    const shrink = Math.min(1, room.width / 2 / width, room.height / 2 / height) || 1;
    const size = { width: Math.ceil(width * shrink), height: Math.ceil(height * shrink) };
    const monitorsLeft = monitors.filter(({ handle }) => !this.pluggedIn.has(handle)).length;
    this.unplugged = false;
    this.place(
      {
        monitor: 0,
        fullscreen: false,
        size,
        origin: from.origin,
        away: { from, name, ...away, monitorsLeft },
      },
      monitors,
    );
    if (!away)
      this.warn(`The monitor ${name} is gone. The ${this.subject} waits in a window, and goes back with it.`);
  }

  private returnToMonitor(): void {
    const monitors = listMonitors(this.glfw);
    const arrived = monitors.filter(({ handle }) => this.pluggedIn.has(handle));
    this.pluggedIn.clear();
    const { away } = this.placement;
    const placement = this.homeAmong(arrived, monitors);
    if (away && !placement)
      this.placement = { ...this.placement, away: { ...away, monitorsLeft: monitors.length } };
    if (!placement) return;
    this.place({ ...placement, fullscreen: false }, monitors);
    if (placement.fullscreen) this.fill(monitors, false);
  }

  /** Where it goes back to, if its monitor is there again or one of those that have arrived can stand in. */
  private homeAmong(arrived: AttachedMonitor[], monitors: AttachedMonitor[]): Placement | undefined {
    const { away } = this.placement;
    if (!away) return undefined;
    const { from, name, monitorsLeft } = away;
    const isFree = (monitor: AttachedMonitor): boolean =>
      [...this.all].every(
        (other) =>
          other.placement.away?.name !== monitor.name &&
          !(other.placement.fullscreen && other.monitor?.handle === monitor.handle),
      );
    // In another socket, the same projector has another name.
    const takesAny = !from.monitorName && monitors.length > Math.max(monitorsLeft, name ? 0 : from.monitor);
    const home =
      monitors.find((monitor) => monitor.name === name) ?? (takesAny ? arrived.find(isFree) : undefined);
    return home && { ...from, monitor: monitors.indexOf(home), monitorName: undefined };
  }

  private fill(monitors: AttachedMonitor[], mayTakeFocus: boolean): void {
    const change = (): void => this.place({ ...this.placement, fullscreen: true }, monitors);
    // On the editor's own monitor, the editor would come in front with its focus.
    if (mayTakeFocus || this.placement.monitor === 0 || !this.desktop.keepFocus) change();
    else this.desktop.keepFocus(change);
  }

  private place(wanted: Placement, monitors: AttachedMonitor[]): void {
    const { glfw, handle, desktop } = this;
    const index = Math.max(0, Math.min(wanted.monitor, monitors.length - 1));
    const monitor = monitors[index];
    const fullscreen = wanted.fullscreen && monitor !== undefined;
    let { position } = wanted;
    if (monitor && fullscreen) {
      // Any other rate than the present one would change the monitor's mode.
      const { width, height, rate } = monitor;
      const fill = (): void =>
        void glfw.SetWindowMonitor(handle, monitor.handle, 0, 0, width, height, rate || DONT_CARE);
      if (desktop.guardFill) desktop.guardFill(fill);
      else fill();
    } else {
      const { size } = wanted;
      if (!position || (monitor && !holds(monitor, position, size))) {
        const [corner, { x, y } = { x: 0, y: 0 }] = [this.cornerOf(monitor), wanted.offset];
        position = { x: corner.x + x, y: corner.y + y };
      }
      glfw.SetWindowMonitor(handle, null, position.x, position.y, size.width, size.height, DONT_CARE);
      // Only this tells an X window manager not to choose a place itself.
      glfw.SetWindowPos(handle, position.x, position.y);
      desktop.leftFullscreen?.();
    }
    glfw.SetInputMode(handle, CURSOR, fullscreen ? CURSOR_HIDDEN : CURSOR_NORMAL);
    this.monitor = monitor;
    this.placement = { ...wanted, monitor: index, fullscreen, position };
    this.moved = true;
  }

  /** Where a window's picture goes so that its title bar is in reach. */
  private cornerOf(monitor: AttachedMonitor | undefined): Point {
    // An X window manager sees to that itself, and Wayland has no positions.
    if (!monitor || this.system === 'x11' || this.system === 'wayland') {
      return { x: monitor?.x ?? 0, y: monitor?.y ?? 0 };
    }
    const [x, y] = quadOf(this.glfw.GetMonitorWorkarea, monitor.handle);
    const [left, top] = quadOf(this.glfw.GetWindowFrameSize, this.handle);
    return { x: x + left, y: y + top };
  }

  private measure(): WindowState {
    const { glfw, handle } = this;
    const monitors = listMonitors(glfw);
    const [width, height] = pairOf(glfw.GetWindowSize, handle);
    // A minimised window has no size on Windows, and is far off the screen.
    if (width > 0 && height > 0) {
      const size = { width, height };
      this.input.extent = size;
      if (!this.placement.fullscreen) this.follow(size, monitors);
    }
    const index = monitors.findIndex((monitor) => monitor.handle === this.monitor?.handle);
    this.placement = { ...this.placement, monitor: Math.max(0, index) };
    // On a projector it stays on top, so that no dialog shows to the audience.
    if (this.placement.fullscreen && index === 0) this.desktop.allowCovering?.(handle);
    const [pixelsWide, pixelsHigh] = pairOf(glfw.GetFramebufferSize, handle);
    return {
      placement: this.placement,
      size:
        pixelsWide > 0 && pixelsHigh > 0 ? { width: pixelsWide, height: pixelsHigh } : this.placement.size,
      pixelDensity: pairOf(glfw.GetWindowContentScale, handle, Float32Array)[0] || 1,
      rate: monitors[index]?.rate ?? 0,
    };
  }

  /** Notes where the user has put the window. Wayland does not tell, so there it keeps its monitor. */
  private follow(size: Size, monitors: AttachedMonitor[]): void {
    this.placement = { ...this.placement, size };
    if (this.system === 'wayland') return;
    const [x, y] = pairOf(this.glfw.GetWindowPos, this.handle);
    this.placement.position = { x, y };
    this.monitor = monitors.find((monitor) => holds(monitor, { x, y }, size)) ?? this.monitor;
  }

  private listen(): void {
    const { glfw, handle } = this;
    const onMove = callback(['int', 'int'], () => {
      this.moved = true;
    });
    glfw.SetFramebufferSizeCallback(handle, onMove);
    glfw.SetWindowPosCallback(handle, onMove);
    watchMonitors(glfw, (monitor, isConnected) => {
      if (isConnected) this.pluggedIn.add(monitor);
      else this.unplugged ||= monitor === this.monitor?.handle;
      this.settledAt = performance.now() + SETTLE_MS;
      this.moved = true;
    });
  }
}
