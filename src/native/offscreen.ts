import { openSurfaceless } from './egl.ts';
import type { Gl } from './gl-functions.ts';
import { createWindow, startGlfw } from './glfw.ts';

const POLL_MS = 100;

/** A context that shows nothing. `likeWindow` asks for the very driver that a window would get. */
export function openOffscreen(likeWindow: boolean): Gl {
  // Only Linux has EGL for desktop OpenGL.
  if (!likeWindow && process.platform === 'linux') return openSurfaceless();
  const glfw = startGlfw();
  // Even a hidden window must answer: on Windows, a program that broadcasts a message waits for it.
  setInterval(() => glfw.PollEvents(), POLL_MS).unref();
  return createWindow(glfw, 16, 16, '').gl;
}
