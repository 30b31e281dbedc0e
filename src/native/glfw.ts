import { UserError } from '../errors.ts';
import type { Monitor } from '../protocol/window.ts';
import { bindGl, type Gl } from './gl-functions.ts';
import { type Functions, GL_VERSIONS, koffi, loadLibrary, type Pointer } from './library.ts';

const SIGNATURES = {
  CreateWindow: 'void * (int, int, str, void *, void *)',
  DestroyWindow: 'void (void *)',
  GetCocoaWindow: 'void * (void *)',
  GetCursorPos: 'void (void *, void *, void *)',
  GetError: 'int (void *)',
  GetFramebufferSize: 'void (void *, void *, void *)',
  GetMonitorName: 'str (void *)',
  GetMonitorPos: 'void (void *, void *, void *)',
  GetMonitorWorkarea: 'void (void *, void *, void *, void *, void *)',
  GetMonitors: 'void * (void *)',
  GetPlatform: 'int ()',
  GetProcAddress: 'void * (str)',
  GetVersionString: 'str ()',
  GetVideoMode: 'void * (void *)',
  GetWin32Window: 'void * (void *)',
  GetWindowContentScale: 'void (void *, void *, void *)',
  GetWindowFrameSize: 'void (void *, void *, void *, void *, void *)',
  GetWindowPos: 'void (void *, void *, void *)',
  GetWindowSize: 'void (void *, void *, void *)',
  GetX11Display: 'void * ()',
  Init: 'int ()',
  InitHint: 'void (int, int)',
  MakeContextCurrent: 'void (void *)',
  PollEvents: 'void ()',
  SetCharCallback: 'void * (void *, void *)',
  SetCursorPosCallback: 'void * (void *, void *)',
  SetFramebufferSizeCallback: 'void * (void *, void *)',
  SetInputMode: 'void (void *, int, int)',
  SetKeyCallback: 'void * (void *, void *)',
  SetMonitorCallback: 'void * (void *)',
  SetMouseButtonCallback: 'void * (void *, void *)',
  SetWindowCloseCallback: 'void * (void *, void *)',
  SetWindowMonitor: 'void (void *, void *, int, int, int, int, int)',
  SetWindowPos: 'void (void *, int, int)',
  SetWindowPosCallback: 'void * (void *, void *)',
  ShowWindow: 'void (void *)',
  SwapBuffers: 'void (void *)',
  SwapInterval: 'void (int)',
  WindowHint: 'void (int, int)',
} as const;

export type Glfw = Functions<typeof SIGNATURES>;

export const HINT = {
  FOCUSED: 0x20001,
  VISIBLE: 0x20004,
  AUTO_ICONIFY: 0x20006,
  CENTER_CURSOR: 0x20009,
  FOCUS_ON_SHOW: 0x2000c,
  DEPTH_BITS: 0x21005,
  STENCIL_BITS: 0x21006,
  CONTEXT_VERSION_MAJOR: 0x22002,
  CONTEXT_VERSION_MINOR: 0x22003,
  OPENGL_FORWARD_COMPAT: 0x22006,
  OPENGL_PROFILE: 0x22008,
} as const;
const CORE_PROFILE = 0x32001;
const COCOA_CHDIR_RESOURCES = 0x51001;
const COCOA_MENUBAR = 0x51002;
const CONNECTED = 0x40001;
const PLATFORM_WAYLAND = 0x60003;

function lastError(glfw: Glfw): string {
  const description = new BigUint64Array(1);
  glfw.GetError(description);
  return description[0] ? koffi.decode(description[0], 'char', -1) : 'no reason given';
}

/** On macOS, only a process with a `visible` window gets a menu bar and a place in the Dock. */
export function startGlfw({ visible = false } = {}): Glfw {
  const glfw = loadLibrary('glfw', SIGNATURES);
  glfw.InitHint(COCOA_CHDIR_RESOURCES, 0);
  glfw.InitHint(COCOA_MENUBAR, Number(visible));
  if (glfw.Init()) return glfw;
  throw new UserError(
    `There is no display to open a window on (${lastError(glfw)}). Add --headless, or use "glisten render".`,
  );
}

/** Whether it is GLFW 3.`minor` or newer. */
function isAtLeast(glfw: Glfw, minor: number): boolean {
  const [major = 0, own = 0] = (glfw.GetVersionString() ?? '').split('.', 2).map(Number);
  return major > 3 || own >= minor;
}

export function windowSystemOf(glfw: Glfw): 'win32' | 'cocoa' | 'wayland' | 'x11' {
  if (process.platform === 'win32') return 'win32';
  if (process.platform === 'darwin') return 'cocoa';
  // An older GLFW is built for one of the two.
  const isWayland = isAtLeast(glfw, 4)
    ? glfw.GetPlatform() === PLATFORM_WAYLAND
    : glfw.GetVersionString()?.includes('Wayland');
  return isWayland ? 'wayland' : 'x11';
}

/** Whether a swap with vsync waits for as long as the window is out of sight. */
export function swapCanHang(glfw: Glfw): boolean {
  return windowSystemOf(glfw) === 'wayland' && !isAtLeast(glfw, 5);
}

/** Two numbers that a getter such as `GetWindowSize` writes. */
export function pairOf(
  getter: Glfw['GetWindowSize'],
  handle: Pointer,
  Kind: Int32ArrayConstructor | Float32ArrayConstructor | Float64ArrayConstructor = Int32Array,
): [number, number] {
  const [first, second] = [new Kind(1), new Kind(1)];
  getter(handle, first, second);
  return [first[0] ?? 0, second[0] ?? 0];
}

/** The same for four whole numbers. */
export function quadOf(
  getter: Glfw['GetWindowFrameSize'],
  handle: Pointer,
): [number, number, number, number] {
  const values = Array.from({ length: 4 }, () => new Int32Array(1));
  getter(handle, ...values);
  return values.map(([value]) => value) as [number, number, number, number];
}

export interface AttachedMonitor extends Monitor {
  handle: Pointer;
}

/** The primary one comes first. */
export function listMonitors(glfw: Glfw): AttachedMonitor[] {
  const count = new Int32Array(1);
  const list = glfw.GetMonitors(count);
  if (!list || !count[0]) return [];
  return Array.from<Pointer>(koffi.decode(list, 'void *', count[0])).map((handle) => {
    const mode = glfw.GetVideoMode(handle);
    const [width = 0, height = 0, , , , rate = 0]: Int32Array = mode ? koffi.decode(mode, 'int', 6) : [];
    const [x, y] = pairOf(glfw.GetMonitorPos, handle);
    return { handle, name: glfw.GetMonitorName(handle) ?? 'monitor', x, y, width, height, rate };
  });
}

const monitorListeners: ((monitor: Pointer, isConnected: boolean) => void)[] = [];

/** GLFW has one such callback, which all windows share. */
export function watchMonitors(glfw: Glfw, listener: (typeof monitorListeners)[number]): void {
  if (monitorListeners.push(listener) > 1) return;
  const tell = (monitor: Pointer, event: number): void => {
    for (const listener of monitorListeners) listener(monitor, event === CONNECTED);
  };
  glfw.SetMonitorCallback(koffi.register(tell, koffi.pointer(koffi.proto('void', ['void *', 'int']))));
}

/** Makes a window, not yet shown, and makes its context current. */
export function createWindow(
  glfw: Glfw,
  width: number,
  height: number,
  title: string,
  sharesWith: Pointer | null = null,
): { handle: Pointer; gl: Gl } {
  glfw.WindowHint(HINT.OPENGL_PROFILE, CORE_PROFILE);
  glfw.WindowHint(HINT.OPENGL_FORWARD_COMPAT, Number(process.platform === 'darwin'));
  glfw.WindowHint(HINT.DEPTH_BITS, 0);
  glfw.WindowHint(HINT.STENCIL_BITS, 0);
  glfw.WindowHint(HINT.VISIBLE, 0);
  for (const [major, minor] of GL_VERSIONS) {
    glfw.WindowHint(HINT.CONTEXT_VERSION_MAJOR, major);
    glfw.WindowHint(HINT.CONTEXT_VERSION_MINOR, minor);
    const handle = glfw.CreateWindow(width, height, title, null, sharesWith);
    if (!handle) continue;
    glfw.MakeContextCurrent(handle);
    return { handle, gl: bindGl(glfw.GetProcAddress) };
  }
  throw new UserError(
    `No OpenGL 3.3 window could be opened (${lastError(glfw)}). Install or update the graphics driver; "glisten devices" shows what is missing.`,
  );
}

/** A C callback that takes the window and then `parameters`. It lasts as long as the process. */
export function callback(parameters: string[], listener: (...values: number[]) => void): Pointer {
  const type = koffi.pointer(koffi.proto('void', ['void *', ...parameters]));
  return koffi.register((_window: Pointer, ...values: number[]) => listener(...values), type);
}
