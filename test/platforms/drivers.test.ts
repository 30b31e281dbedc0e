import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { bundled } from '../../src/paths.ts';
import {
  fill,
  GREEN,
  RED,
  RGB,
  render,
  runGlisten,
  runOk,
  Screen,
  startShow,
  tempDir,
} from '../support/index.ts';
import { LEFT, mappedShow, RIGHT, SIDE_BY_SIDE } from './mapped-show.ts';

const NOT_ON_A_MAC = [
  ...['ARB_shading_language_420pack', 'ARB_shading_language_packing', 'ARB_compute_shader'],
  ...['ARB_shader_image_load_store', 'MESA_framebuffer_flip_y'],
];

describe('on OpenGL 4.1, as on macOS', () => {
  const env = {
    MESA_GL_VERSION_OVERRIDE: '4.1FC',
    MESA_GLSL_VERSION_OVERRIDE: '410',
    MESA_EXTENSION_OVERRIDE: NOT_ON_A_MAC.map((name) => `-GL_${name}`).join(' '),
    MESA_SHADER_CACHE_DISABLE: 'true',
  };

  test('a show plays, reloads and follows FUDI', async () => {
    const show = await startShow({ files: { 'a.glsl': RED }, args: ['--debug', 'a.glsl'], env });
    await show.waitForColour(RGB.red);
    expect(show.stderr).toMatch(/Driver: .*OpenGL 4\.1/);
    show.save('a.glsl', fill('vec3(0.0, 1.0, m0)', 'uniform float m0;'));
    await show.waitForColour(RGB.green);
    show.send('1;');
    await show.waitForColour([0, 255, 255]);
  });

  test('a show file plays in two windows', async () => {
    const files = await mappedShow(...SIDE_BY_SIDE);
    const show = await startShow({ files, args: ['show.yaml'], size: { width: 300, height: 160 }, env });
    await show.waitForColour(LEFT, { x: 90, y: 100 });
    await show.waitForColour(RIGHT, { x: 210, y: 100 });
  });

  test('every bundled shader compiles', async () => {
    const files = ['shaders/scenes', 'shaders/effects', 'shaders/transitions'].flatMap((folder) =>
      readdirSync(bundled(folder))
        .filter((name) => name.endsWith('.glsl'))
        .map((name) => bundled(folder, name)),
    );
    const { code, stdout, stderr } = await runGlisten(['check', ...files], { env });
    expect(code, stderr).toBe(0);
    expect(stdout.match(/: ok/g)).toHaveLength(files.length);
  });

  test('feedback, with its code over it, renders as it does on 4.5', async () => {
    const trails = fill(
      '0.5 * texture(backbuffer, gl_FragCoord.yx / 32.0).rgb + vec3(gl_FragCoord.xy / 64.0, time)',
      'uniform sampler2D backbuffer; uniform float time;',
    );
    const job = {
      files: { 'a.glsl': trails },
      args: ['--backbuffer', '--show-code', '--frames', '4', 'a.glsl'],
    };
    expect((await render({ ...job, env })).frames).toEqual((await render(job)).frames);
  });
});

/** Mesa gives its newest version whatever is asked for. In front of it, this reports just what was asked for. */
const EXACT_VERSION = `#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>
#define NEXT(name) ((__typeof__(&name))dlsym(dlopen(REAL, RTLD_NOW), #name))
static int major, minor;
static const char *(*realString)(unsigned);
static const char *getString(unsigned name) {
  static char text[32];
  if (name != 0x8B8C && name != 0x1F02) return realString(name);
  sprintf(text, name == 0x8B8C ? "%d.%d0 exactly" : "%d.%d.0 exactly", major, minor);
  return text;
}
static void *wrap(const char *name, void *real) {
  if (strcmp(name, "glGetString")) return real;
  realString = real;
  return getString;
}
void *eglGetProcAddress(const char *name) { return wrap(name, NEXT(eglGetProcAddress)(name)); }
void *glfwGetProcAddress(const char *name) { return wrap(name, NEXT(glfwGetProcAddress)(name)); }
void *eglCreateContext(void *display, void *config, void *share, const int *wanted) {
  for (const int *at = wanted; *at != 0x3038; at += 2) {
    if (*at == 0x3098) major = at[1];
    if (*at == 0x30FB) minor = at[1];
  }
  return NEXT(eglCreateContext)(display, config, share, wanted);
}
void glfwWindowHint(int hint, int value) {
  if (hint == 0x22002) major = value;
  if (hint == 0x22003) minor = value;
  NEXT(glfwWindowHint)(hint, value);
}
`;

/** A folder for LD_LIBRARY_PATH, with a library that needs `needed` and adds `source` to it. */
async function libraryInFront(name: string, needed: string, source = '') {
  const cwd = tempDir({ 'front.c': source, 'empty.c': '' });
  await runOk('gcc', ['-shared', '-o', 'needed.so', `-Wl,-soname,${needed}`, 'empty.c'], { cwd });
  const link = ['-Wl,--no-as-needed', './needed.so'];
  await runOk('gcc', ['-shared', '-fPIC', `-DREAL="${needed}"`, '-o', name, 'front.c', ...link], { cwd });
  return cwd;
}

describe('on a driver that gives exactly the version that is asked for, as NVIDIA does', () => {
  const files = {
    'a.glsl': GREEN.replace('130', '400').replace('vec3(0.0, 1.0', 'vec3(0.0, fma(0.5, 1.0, 0.5)'),
  };
  const exact = async (name) => ({
    LD_LIBRARY_PATH: await libraryInFront(name, join('/usr/lib/x86_64-linux-gnu', name), EXACT_VERSION),
  });

  test('a window gets the newest', async () => {
    const show = await startShow({ files, args: ['--debug', 'a.glsl'], env: await exact('libglfw.so.3') });
    await show.waitForColour(RGB.green);
    expect(show.stderr).toMatch(/OpenGL 4\.[56]\.0 exactly/);
  });

  test('and so does a render', async () => {
    const env = await exact('libEGL.so.1');
    expect((await runGlisten(['devices'], { env })).stdout).toMatch(/OpenGL 4\.[56]\.0 exactly/);
    expect((await render({ files, args: ['a.glsl'], env })).image.centre).toEqual(RGB.green);
  });
});

/** In front of Mesa, this lists its device as hardware, and names the renderer that is reached through it. */
const GPU_AS_DEVICE = `#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#define NEXT(name) ((__typeof__(&name))dlsym(dlopen(REAL, RTLD_NOW), #name))
void *eglGetCurrentDisplay(void);
static void *gpu;
static const char *(*realString)(unsigned);
static const char *getString(unsigned name) {
  return name == 0x1F01 && NEXT(eglGetCurrentDisplay)() == gpu && getenv("GPU") ? getenv("GPU") : realString(name);
}
static const char *describe(void *device, int name) { return "EGL_NV_device_cuda"; }
void *eglGetProcAddress(const char *name) {
  if (!strcmp(name, "eglQueryDeviceStringEXT")) return describe;
  if (strcmp(name, "glGetString")) return NEXT(eglGetProcAddress)(name);
  realString = NEXT(eglGetProcAddress)(name);
  return getString;
}
void *eglGetPlatformDisplay(unsigned platform, void *native, void *attributes) {
  void *display = NEXT(eglGetPlatformDisplay)(platform, native, attributes);
  if (platform == 0x313F) gpu = display;
  return display;
}
`;

test('a GPU that EGL has only as a device, as with older NVIDIA drivers, is taken before software', async () => {
  const real = '/usr/lib/x86_64-linux-gnu/libEGL.so.1';
  const LD_LIBRARY_PATH = await libraryInFront('libEGL.so.1', real, GPU_AS_DEVICE);
  for (const [wish, driver] of [
    [{ GPU: 'Tesla' }, 'Tesla'],
    [{ GPU: 'Tesla', LIBGL_ALWAYS_SOFTWARE: '1' }, 'llvmpipe'],
    [{ GPU: undefined }, 'llvmpipe'],
  ]) {
    const env = { LD_LIBRARY_PATH, LIBGL_ALWAYS_SOFTWARE: undefined, ...wish };
    expect((await runGlisten(['devices'], { env })).stdout.split('\n')[1]).toContain(driver);
    const { image } = await render({ files: { 'a.glsl': GREEN }, args: ['a.glsl'], env });
    expect(image.centre).toEqual(RGB.green);
  }
});

test('a driver with only 3.3 is stepped down to, and an older one is refused with the reason', async () => {
  const screen = await Screen.open({ width: 64, height: 48 });
  for (const display of [{}, screen.env]) {
    const devices = async (version) =>
      (await runGlisten(['devices'], { env: { ...display, MESA_GL_VERSION_OVERRIDE: version } })).stdout;
    expect(await devices('3.3')).toMatch(/^GL driver\n.*OpenGL 3\.3/);
    expect(await devices('3.2')).toMatch(/^GL driver\n {2}none.*OpenGL 3\.3/s);
  }
});

test('devices names the file that a library lacks', async () => {
  const env = { LD_LIBRARY_PATH: await libraryInFront('libglfw.so.3', 'libabsent.so.7') };
  const { stdout } = await runGlisten(['devices'], { env });
  expect(stdout).toMatch(/libglfw\.so\.3 did not load \(libabsent\.so\.7: cannot open/);
});
