import { UserError } from '../errors.ts';
import { howToInstall } from '../system/parts.ts';
import { bindGl, type Gl } from './gl-functions.ts';
import { GL_VERSIONS, loadLibrary } from './library.ts';

const SIGNATURES = {
  BindAPI: 'uint (uint)',
  CreateContext: 'void * (void *, void *, void *, void *)',
  GetDisplay: 'void * (void *)',
  GetPlatformDisplay: 'void * (uint, void *, void *)',
  GetProcAddress: 'void * (str)',
  Initialize: 'uint (void *, void *, void *)',
  MakeCurrent: 'uint (void *, void *, void *, void *)',
} as const;

const PLATFORM_SURFACELESS = 0x31dd;
const OPENGL_API = 0x30a2;
const MAJOR_VERSION = 0x3098;
const MINOR_VERSION = 0x30fb;
const PROFILE_MASK = 0x30fd;
const CORE_PROFILE = 1;
const NONE = 0x3038;

/** Makes a context current that needs no display. */
export function openSurfaceless(): Gl {
  const egl = loadLibrary('egl', SIGNATURES);
  // Older NVIDIA drivers lack the surfaceless platform, but their default display needs no screen.
  for (const find of [
    () => egl.GetPlatformDisplay(PLATFORM_SURFACELESS, null, null),
    () => egl.GetDisplay(null),
  ]) {
    const display = find();
    if (!display || !egl.Initialize(display, null, null) || !egl.BindAPI(OPENGL_API)) continue;
    for (const [major, minor] of GL_VERSIONS) {
      const attributes = [MAJOR_VERSION, major, MINOR_VERSION, minor, PROFILE_MASK, CORE_PROFILE, NONE];
      const context = egl.CreateContext(display, null, null, Int32Array.from(attributes));
      if (context && egl.MakeCurrent(display, null, null, context)) return bindGl(egl.GetProcAddress);
    }
  }
  throw new UserError(`EGL has no driver with OpenGL 3.3. Mesa's will do. ${howToInstall('egl')}`);
}
