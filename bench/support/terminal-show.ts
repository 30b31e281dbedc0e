import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { Size } from '../../src/protocol/frame.ts';
import { Pty } from '../../test/live/support/terminal.ts';
import { type Files, GLISTEN, Screen, tempDir, writeFiles } from '../../test/support/index.ts';
import { FrameLog } from './frame-log.ts';

export interface TerminalShow {
  pty: Pty;
  engine: number;
  log: FrameLog;
  save(shader: string, name?: string): number;
}

/** Plays the stamped `a.glsl` from a terminal, as a performer does, so that the keyboard reader counts too. */
export async function playInTerminal(files: Files, flags: string, size: Size): Promise<TerminalShow> {
  const screen = await Screen.open(size);
  const dir = tempDir(files);
  symlinkSync(GLISTEN, join(dir, 'glisten.js'));
  const log = new FrameLog(screen);
  const command = `node glisten.js --primary-res ${size.width}x${size.height} ${flags} a.glsl`;
  const pty = await Pty.open(command, dir, screen.env);
  await pty.until(() => log.frames.length > 0, { what: () => `a first frame:\n${pty.stdout}` });
  const save = (shader: string, name = 'a.glsl'): number => {
    writeFiles(dir, { [name]: shader });
    return performance.now();
  };
  return { pty, engine: await pty.enginePid(), log, save };
}
