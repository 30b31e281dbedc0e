import { UserError } from '../errors.ts';
import type { Monitor } from '../protocol/window.ts';
import { bindGl, type Gl } from './gl-functions.ts';
import { type Functions, koffi, loadLibrary, type Pointer } from './library.ts';

const SIGNATURES = {
  CreateWindow: 'void * (int, int, str, void *, void *)',
  GetCursorPos: 'void (void *, void *, void *)',
  GetError: 'int (void *)',
  GetFramebufferSize: 'void (void *, void *, void *)',
  GetMonitorName: 'str (void *)',
  GetMonitorPos: 'void (void *, void *, void *)',
  GetMonitors: 'void * (void *)',
  GetProcAddress: 'void * (str)',
  GetVideoMode: 'void * (void *)',
  GetWindowContentScale: 'void (void *, void *, void *)',
  GetWindowPos: 'void (void *, void *, void *)',
  GetWindowSize: 'void (void *, void *, void *)',
  Init: 'int ()',
  InitHint: 'void (int, int)',
  MakeContextCurrent: 'void (void *)',
  PollEvents: 'void ()',
  SetCharCallback: 'void * (void *, void *)',
  SetCursorPosCallback: 'void * (void *, void *)',
  SetFramebufferSizeCallback: 'void * (void *, void *)',
  SetInputMode: 'void (void *, int, int)',
  SetKeyCallback: 'void * (void *, void *)',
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

const FILES: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['/opt/homebrew/lib/libglfw.3.dylib', '/usr/local/lib/libglfw.3.dylib', 'libglfw.3.dylib'],
  win32: ['glfw3.dll'],
};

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

function lastError(glfw: Glfw): string {
  const description = new BigUint64Array(1);
  glfw.GetError(description);
  return description[0] ? koffi.decode(description[0], 'char', -1) : 'no reason given';
}

export function startGlfw(): Glfw {
  const glfw = loadLibrary('glfw', FILES[process.platform] ?? ['libglfw.so.3'], 'glfw', SIGNATURES);
  glfw.InitHint(COCOA_CHDIR_RESOURCES, 0);
  if (glfw.Init()) return glfw;
  throw new UserError(
    `There is no display to open a window on (${lastError(glfw)}). Add --headless, or use "glisten render".`,
  );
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

/** Makes a window, not yet shown, and makes its context current. */
export function createWindow(
  glfw: Glfw,
  width: number,
  height: number,
  title: string,
): { handle: Pointer; gl: Gl } {
  glfw.WindowHint(HINT.CONTEXT_VERSION_MAJOR, 3);
  glfw.WindowHint(HINT.CONTEXT_VERSION_MINOR, 3);
  glfw.WindowHint(HINT.OPENGL_PROFILE, CORE_PROFILE);
  glfw.WindowHint(HINT.OPENGL_FORWARD_COMPAT, Number(process.platform === 'darwin'));
  glfw.WindowHint(HINT.DEPTH_BITS, 0);
  glfw.WindowHint(HINT.STENCIL_BITS, 0);
  glfw.WindowHint(HINT.VISIBLE, 0);
  const handle = glfw.CreateWindow(width, height, title, null, null);
  if (!handle) {
    throw new UserError(
      `No OpenGL 3.3 window could be opened (${lastError(glfw)}). Install or update the graphics driver; "glisten devices" shows what is missing.`,
    );
  }
  glfw.MakeContextCurrent(handle);
  return { handle, gl: bindGl(glfw.GetProcAddress) };
}

/** A C callback that takes the window and then `parameters`. It lasts as long as the process. */
export function callback(parameters: string[], listener: (...values: number[]) => void): Pointer {
  const type = koffi.pointer(koffi.proto('void', ['void *', ...parameters]));
  return koffi.register((_window: Pointer, ...values: number[]) => listener(...values), type);
}
