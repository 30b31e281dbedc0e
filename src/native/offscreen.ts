import { openSurfaceless } from './egl.ts';
import type { Gl } from './gl-functions.ts';
import { createWindow, startGlfw } from './glfw.ts';

/** A context that shows nothing. `likeWindow` asks for the very driver that a window would get. */
export function openOffscreen(likeWindow: boolean): Gl {
  // Only Linux has EGL for desktop OpenGL.
  const hidden = likeWindow || process.platform !== 'linux';
  return hidden ? createWindow(startGlfw(), 16, 16, '').gl : openSurfaceless();
}
