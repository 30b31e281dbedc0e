import { UserError } from '../errors.ts';
import { howToInstall } from '../system/parts.ts';
import { bindGl, type Gl } from './gl-functions.ts';
import { type Functions, GL_VERSIONS, koffi, loadLibrary, type Pointer } from './library.ts';

const SIGNATURES = {
  BindAPI: 'uint (uint)',
  CreateContext: 'void * (void *, void *, void *, void *)',
  GetDisplay: 'void * (void *)',
  GetPlatformDisplay: 'void * (uint, void *, void *)',
  GetProcAddress: 'void * (str)',
  Initialize: 'uint (void *, void *, void *)',
  MakeCurrent: 'uint (void *, void *, void *, void *)',
} as const;

type Egl = Functions<typeof SIGNATURES>;

const PLATFORM_SURFACELESS = 0x31dd;
const PLATFORM_DEVICE = 0x313f;
const OPENGL_API = 0x30a2;
const MAJOR_VERSION = 0x3098;
const MINOR_VERSION = 0x30fb;
const PROFILE_MASK = 0x30fd;
const CORE_PROFILE = 1;
const NONE = 0x3038;
const RENDERER = 0x1f01;
const EXTENSIONS = 0x3055;
const MAX_DEVICES = 32;

/** Makes a context current that needs no display: on a GPU, if there is one. */
export function openSurfaceless(): Gl {
  const egl = loadLibrary('egl', SIGNATURES);
  const gl = bindGl(egl.GetProcAddress);
  const isOnGpu = (): boolean => !/llvmpipe|softpipe/.test(gl.GetString(RENDERER) ?? '');

  const makeCurrent = openContext(egl, egl.GetPlatformDisplay(PLATFORM_SURFACELESS, null, null));
  if (makeCurrent && (isOnGpu() || /^(1|y|t)/i.test(process.env.LIBGL_ALWAYS_SOFTWARE ?? ''))) return gl;
  // Older NVIDIA drivers lack that platform, and where Mesa is installed too, it has answered in their place.
  for (const device of hardwareDevices(egl)) {
    if (openContext(egl, egl.GetPlatformDisplay(PLATFORM_DEVICE, device, null)) && isOnGpu()) return gl;
  }
  if (makeCurrent?.() || openContext(egl, egl.GetDisplay(null))) return gl;
  throw new UserError(`EGL has no driver with OpenGL 3.3. Mesa's will do. ${howToInstall('egl')}`);
}

/** Makes a context current, and returns what makes it so again. */
function openContext(egl: Egl, display: Pointer | null): (() => number) | undefined {
  if (!display || !egl.Initialize(display, null, null) || !egl.BindAPI(OPENGL_API)) return undefined;
  for (const [major, minor] of GL_VERSIONS) {
    const attributes = [MAJOR_VERSION, major, MINOR_VERSION, minor, PROFILE_MASK, CORE_PROFILE, NONE];
    const context = egl.CreateContext(display, null, null, Int32Array.from(attributes));
    const makeCurrent = (): number => egl.MakeCurrent(display, null, null, context);
    if (context && makeCurrent()) return makeCurrent;
  }
  return undefined;
}

function hardwareDevices(egl: Egl): Pointer[] {
  const [list, describe] = ['eglQueryDevicesEXT', 'eglQueryDeviceStringEXT'].map((name) =>
    egl.GetProcAddress(name),
  );
  if (!list || !describe) return [];
  const [devices, count] = [new BigUint64Array(MAX_DEVICES), new Int32Array(1)];
  koffi.call(list, koffi.proto('uint', ['int', 'void *', 'void *']), MAX_DEVICES, devices, count);
  const extensionsOf = koffi.decode(describe, koffi.proto('str', ['void *', 'int']));
  return [...devices.subarray(0, count[0])].filter(
    (device) => !extensionsOf(device, EXTENSIONS)?.includes('EGL_MESA_device_software'),
  );
}
