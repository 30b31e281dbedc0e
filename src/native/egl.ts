import { UserError } from '../errors.ts';
import { missingPart } from '../system/parts.ts';
import { bindGl, type Gl } from './gl-functions.ts';
import { loadLibrary } from './library.ts';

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

/** Makes a context current that needs no display. Drivers answer a request for 3.3 with their newest. */
export function openSurfaceless(): Gl {
  const egl = loadLibrary('egl', ['libEGL.so.1'], 'egl', SIGNATURES);
  const attributes = Int32Array.of(MAJOR_VERSION, 3, MINOR_VERSION, 3, PROFILE_MASK, CORE_PROFILE, NONE);
  // Older NVIDIA drivers lack the surfaceless platform, but their default display needs no screen.
  for (const find of [
    () => egl.GetPlatformDisplay(PLATFORM_SURFACELESS, null, null),
    () => egl.GetDisplay(null),
  ]) {
    const display = find();
    if (!display || !egl.Initialize(display, null, null) || !egl.BindAPI(OPENGL_API)) continue;
    const context = egl.CreateContext(display, null, null, attributes);
    if (context && egl.MakeCurrent(display, null, null, context)) return bindGl(egl.GetProcAddress);
  }
  throw new UserError(missingPart('egl'));
}
