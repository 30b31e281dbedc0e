// A show backs its unwritten values up under XDG_STATE_HOME. Tests and benches must not fill the user's own.
import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folder = join(tmpdir(), `glisten-state-${randomUUID()}`);
process.env.XDG_STATE_HOME = folder;
process.on('exit', removeStateFolder);

export function removeStateFolder(): void {
  rmSync(folder, { recursive: true, force: true });
}
