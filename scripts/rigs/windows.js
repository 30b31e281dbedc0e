import { copyFileSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { npmCommand, npmEnv } from '../setup/node-packages.js';
import { mustRun, root } from '../setup/project.js';

export const MINGW = 'x86_64-w64-mingw32-gcc-win32';

/** Keeps Wine from offering to download .NET and a browser, and from adding to the user's menus. */
export const WINE_ENV = { WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=', WINEDEBUG: '-all' };

/** sharp needs this function of Windows 10, which Wine 8 lacks. */
const PROCESS_PRNG = `#include <windows.h>
BOOLEAN NTAPI SystemFunction036(void *, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *data, SIZE_T size) { return SystemFunction036(data, size); }
`;

const NOT_FOR_WINDOWS = /^(cocoa|glx|linux|posix|wl|x11|xkb)_/;

export function makeWine(folder) {
  const env = { ...process.env, ...WINE_ENV, WINEPREFIX: join(folder, 'prefix'), DISPLAY: undefined };
  mustRun(['wineboot', '--init'], { env });
  mustRun(['winecfg', '-v', 'win10'], { env });
  mustRun(['wineserver', '--wait'], { env });

  const work = join(folder, 'work');
  const compile = (dll, ...args) =>
    mustRun([MINGW, '-shared', '-O1', '-o', join(folder, dll), ...args], { cwd: work });
  fetchGlfwSource(work);
  const sources = readdirSync(join(work, 'src'))
    .filter((name) => name.endsWith('.c') && !NOT_FOR_WINDOWS.test(name))
    // GLFW 3.3 has one back end in a build, and 3.4 always has the null one too.
    .filter((name, _, all) => all.includes('platform.c') || !name.startsWith('null_'))
    .map((name) => join('src', name));
  compile('glfw3.dll', '-D_GLFW_WIN32', '-D_GLFW_BUILD_DLL', '-DUNICODE', ...sources, '-lgdi32');
  writeFileSync(join(work, 'prng.c'), PROCESS_PRNG);
  compile('prefix/drive_c/windows/system32/bcryptprimitives.dll', 'prng.c', '-ladvapi32');
  rmSync(work, { recursive: true });
}

/** Unpacks Debian's source package, with lists of its own: most machines have no deb-src line. */
function fetchGlfwSource(cwd) {
  mkdirSync(join(cwd, 'lists', 'partial'), { recursive: true });
  const format = ['--format', 'deb-src $(REPO_URI) $(RELEASE) main'];
  const lines = mustRun(['apt-get', 'indextargets', ...format, 'Label: Debian', 'Component: main']);
  writeFileSync(join(cwd, 'sources.list'), [...new Set(lines.split('\n'))].join('\n'));
  const settings = {
    'Etc::SourceList': 'sources.list',
    'Etc::SourceParts': 'none',
    'State::Lists': 'lists',
    Cache: '.',
  };
  const aptGet = [
    'apt-get',
    ...Object.entries(settings).map(([key, path]) => `-oDir::${key}=${join(cwd, path)}`),
  ];
  mustRun([...aptGet, 'update'], { cwd });
  mustRun([...aptGet, 'source', '--download-only', 'glfw3'], { cwd });
  const archive = readdirSync(cwd).find((name) => /\.orig\.tar\.\w+$/.test(name));
  mustRun(['tar', '--extract', '--strip-components=1', '--file', archive], { cwd });
}

export function makeWindowsPackages(cwd) {
  for (const name of ['package.json', 'package-lock.json']) copyFileSync(join(root, name), join(cwd, name));
  const flags = ['--os=win32', '--cpu=x64', '--omit=dev', '--ignore-scripts', '--no-audit', '--no-fund'];
  mustRun([...npmCommand(), 'ci', ...flags], { cwd, env: npmEnv() });
}
