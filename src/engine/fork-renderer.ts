import { type ChildProcess, fork } from 'node:child_process';
import { bundled } from '../paths.ts';
import type { Role } from '../protocol/messages.ts';

export function forkRenderer(role: Role): ChildProcess {
  return fork(bundled('dist', 'renderer.js'), [role], {
    serialization: 'advanced',
    execArgv: [],
    // A signal to our whole process group must not end it before it has finished its files.
    detached: process.platform !== 'win32',
    env: {
      ...process.env,
      // Node parses these certificates as it starts, and a renderer speaks no TLS.
      NODE_EXTRA_CA_CERTS: undefined,
      // The shortcut that Mesa's software driver takes for the simplest shaders mixes their uniforms up.
      LP_PERF: 'no_rast_linear',
    },
    // A worker may write video to standard output. What a driver prints would garble the terminal.
    stdio: ['ignore', role === 'worker' ? 'inherit' : 'ignore', 'pipe', 'ipc'],
  });
}
