import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { MINGW, WINE_ENV } from '../../scripts/rigs/windows.js';
import { bundled } from '../../src/paths.ts';
import { defer, RunningProcess, runOk, Screen, tempDir } from '../support/index.ts';
import { rigFolder } from './rigs.ts';

export const windowsPath = (path: string): string => `Z:${path.replaceAll('/', '\\')}`;

/** Wine's Node cannot write to a Unix pipe, so its output goes to files. */
const REDIRECT = 'out=$1; shift; exec wine "$@" > "$out/stdout" 2> "$out/stderr"';

/** A Windows machine with a screen, Node, and a built copy of Glisten. It ends with the test file. */
export async function openWindows() {
  const screen = await Screen.open({ width: 640, height: 480 });
  const home = tempDir();
  const app = join(home, 'Glisten é');
  for (const name of ['dist', 'shaders', 'includes', 'scripts', 'src/system/parts.json', 'package.json']) {
    cpSync(bundled(name), join(app, name), { recursive: true });
  }
  symlinkSync(join(rigFolder('windows-packages'), 'node_modules'), join(app, 'node_modules'));
  // The registry is this run's own, and so is the server that keeps it. The rest of the prefix is large.
  const WINEPREFIX = join(home, 'prefix');
  const prefix = join(rigFolder('wine'), 'prefix');
  mkdirSync(WINEPREFIX);
  for (const name of ['system.reg', 'user.reg', 'userdef.reg', '.update-timestamp', 'dosdevices']) {
    cpSync(join(prefix, name), join(WINEPREFIX, name), { recursive: true, verbatimSymlinks: true });
  }
  symlinkSync(join(prefix, 'drive_c'), join(WINEPREFIX, 'drive_c'));
  const env = {
    ...WINE_ENV,
    ...screen.env,
    WINEPREFIX,
    WINEPATH: windowsPath(rigFolder('wine')),
    LC_ALL: 'C.UTF-8',
  };
  const server = new RunningProcess('wineserver', ['--foreground', '--persistent'], { env });
  defer(() => server.stop('SIGINT'));
  const nodeExe = join(rigFolder('windows-node'), 'env', 'node.exe');
  const glistenJs = windowsPath(join(app, 'dist', 'glisten.js'));

  function start(command: string[], options = {}) {
    const out = tempDir({ stdout: '', stderr: '' });
    const wine = new RunningProcess('sh', ['-c', REDIRECT, 'sh', out, ...command], {
      cwd: home,
      ...options,
      env: { ...env, ...options.env },
    });
    const read = (name: string) => readFileSync(join(out, name), 'utf8').replaceAll('\r', '');
    const ended = wine.ended.then(({ code }) => ({ code, stdout: read('stdout'), stderr: read('stderr') }));
    return {
      ended,
      stderr: () => read('stderr'),
      until: (condition) => wine.until(condition, { what: () => `${condition}\n${read('stderr')}` }),
    };
  }

  async function compile(name: string, source: string) {
    const dir = tempDir({ 'main.c': source });
    await runOk(MINGW, ['main.c', '-o', name], { cwd: dir });
    return join(dir, name);
  }

  return {
    app,
    screen,
    env,
    nodeExe,
    glistenJs,
    start,
    compile,
    node: (args: string[], options) => start([nodeExe, ...args], options),
    glisten: (args: string[], options) => start([nodeExe, glistenJs, ...args], options),
  };
}
