// What a stage window needs of the desktop, where GLFW does not do it or does it wrong.
import { spawn } from 'node:child_process';
import type { LibraryHandle } from 'koffi';
import { type Glfw, windowSystemOf } from './glfw.ts';
import { koffi, type Pointer } from './library.ts';

/** Well inside the shortest time that a screen saver can be set to. */
const AWAKE_INTERVAL_MS = 20_000;

export interface Desktop {
  /** Holds off the screen saver and sleep for as long as this process lives. */
  keepAwake?(): void;
  /** Runs `fill`, which makes a window fullscreen, and undoes what that would leave behind after a crash. */
  guardFill?(fill: () => void): void;
  /** GLFW keeps a fullscreen window above all others. This lets the editor come in front of it. */
  allowCovering?(window: Pointer): void;
  leftFullscreen?(): void;
  /** Runs `change`, and leaves the keyboard where it was: a `q` meant for the editor would end the show. */
  keepFocus?(change: () => void): void;
}

export function openDesktop(glfw: Glfw): Desktop {
  // On Wayland, GLFW's own idle inhibitor ends with the process.
  return { x11, win32, cocoa, wayland: () => ({}) }[windowSystemOf(glfw)](glfw);
}

function x11(glfw: Glfw): Desktop {
  const xlib = koffi.load('libX11.so.6');
  const display = glfw.GetX11Display();
  const getSaver = xlib.func('int XGetScreenSaver(void *, void *, void *, void *, void *)');
  const setSaver = xlib.func('int XSetScreenSaver(void *, int, int, int, int)');
  const resetSaver = xlib.func('int XResetScreenSaver(void *)');
  return {
    keepAwake: () => void setInterval(() => resetSaver(display), AWAKE_INTERVAL_MS).unref(),
    // GLFW switches the saver off for the whole X server, and only a clean exit would switch it on again.
    guardFill(fill) {
      const settings = Array.from({ length: 4 }, () => new Int32Array(1));
      getSaver(display, ...settings);
      fill();
      setSaver(display, ...settings.map(([value]) => value));
    },
    // Some window managers focus a window that goes fullscreen. They take our requests in order.
    keepFocus(change) {
      const activate = activeWindowRestorer(xlib, display);
      change();
      activate();
    },
  };
}

/** Returns what asks the window manager for the window that is active now. */
function activeWindowRestorer(xlib: LibraryHandle, display: Pointer | null): () => void {
  const [ANY_TYPE, CLIENT_MESSAGE, FROM_PAGER, TO_WINDOW_MANAGER] = [0, 33, 2, 0x180000];
  const root = xlib.func('ulong XDefaultRootWindow(void *)')(display);
  const atom = xlib.func('ulong XInternAtom(void *, str, int)')(display, '_NET_ACTIVE_WINDOW', 0);
  const getProperty = xlib.func(
    'int XGetWindowProperty(void *, ulong, ulong, long, long, int, ulong, void *, void *, void *, void *, void *)',
  );
  const results = Array.from({ length: 5 }, () => new BigUint64Array(1));
  getProperty(display, root, atom, 0, 1, 0, ANY_TYPE, ...results);
  const [, , count, , data] = results.map(([value]) => value);
  const active = count && data ? koffi.decode(data, 'ulong') : 0;
  if (data) xlib.func('int XFree(void *)')(data);
  return () => {
    if (!active) return;
    // An XClientMessageEvent, whose fields each take one long.
    const event = Array<number>(24).fill(0);
    event.splice(0, 8, CLIENT_MESSAGE, 0, 0, 0, active, atom, 32, FROM_PAGER);
    xlib.func('int XSendEvent(void *, ulong, int, long, long *)')(display, root, 0, TO_WINDOW_MANAGER, event);
  };
}

function win32(glfw: Glfw): Desktop {
  const SYSTEM_AND_DISPLAY_REQUIRED = 0x3;
  const NOT_TOPMOST = -2;
  const KEEP_SIZE_PLACE_AND_FOCUS = 0x13;
  const stayAwake = koffi.load('kernel32.dll').func('uint __stdcall SetThreadExecutionState(uint)');
  const setOrder = koffi
    .load('user32.dll')
    .func('int __stdcall SetWindowPos(void *, intptr_t, int, int, int, int, uint)');
  return {
    keepAwake: () =>
      void setInterval(() => stayAwake(SYSTEM_AND_DISPLAY_REQUIRED), AWAKE_INTERVAL_MS).unref(),
    allowCovering: (window) =>
      void setOrder(glfw.GetWin32Window(window), NOT_TOPMOST, 0, 0, 0, 0, KEEP_SIZE_PLACE_AND_FOCUS),
  };
}

function cocoa(glfw: Glfw): Desktop {
  const NORMAL_LEVEL = 0;
  const HIDE_DOCK_AND_MENU_BAR = 0xa;
  const objc = koffi.load('/usr/lib/libobjc.A.dylib');
  const selector = objc.func('void *sel_registerName(str)');
  const get = objc.func('void *objc_msgSend(void *, void *)');
  const set = objc.func('void objc_msgSend(void *, void *, long)');
  const app = get(objc.func('void *objc_getClass(str)')('NSApplication'), selector('sharedApplication'));
  const present = (options: number): void => set(app, selector('setPresentationOptions:'), options);
  return {
    keepAwake() {
      const args = ['-d', '-i', '-w', String(process.pid)];
      spawn('/usr/bin/caffeinate', args, { stdio: 'ignore' }).on('error', () => {});
    },
    allowCovering(window) {
      set(glfw.GetCocoaWindow(window), selector('setLevel:'), NORMAL_LEVEL);
      present(HIDE_DOCK_AND_MENU_BAR);
    },
    leftFullscreen: () => present(0),
  };
}
