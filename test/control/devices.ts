import { appendFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { bundled } from '../../src/paths.ts';
import { tempDir, writeFiles } from '../support/index.ts';

export const NODE_OPTIONS = `--require ${JSON.stringify(bundled('test/control/fake-midi.cjs'))}`;

/** Devices behind the stand-in for the native library. */
export function devices(...names: string[]) {
  const [dir, out] = [tempDir(), tempDir()];
  const plug = (name: string) => writeFiles(dir, { [name]: '' });
  names.forEach(plug);
  const linesOf = (path: string) =>
    existsSync(path) ? readFileSync(path, 'utf8').split('\n').slice(0, -1) : [];
  return {
    env: { NODE_OPTIONS, FAKE_MIDI_DIR: dir, FAKE_MIDI_OUT: out },
    plug,
    unplug: (name: string) => rmSync(join(dir, name)),
    send: (name: string, bytes: number[]) => appendFileSync(join(dir, name), `${JSON.stringify(bytes)}\n`),
    /** What Glisten has sent to that port. */
    received: (name: string): number[][] => linesOf(join(out, name)).map((line) => JSON.parse(line)),
  };
}
