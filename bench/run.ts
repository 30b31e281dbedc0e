// `npm run bench [NAME...] [-- FLAGS]` runs benches one after another, each in a process of its own.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { basename } from 'node:path';
import { bundled } from '../src/paths.ts';

const benches = readdirSync(bundled('bench'))
  .filter((file) => file.endsWith('.ts') && file !== 'run.ts')
  .map((file) => basename(file, '.ts'));

const args = process.argv.slice(2);
const firstFlag = args.findIndex((arg) => arg.startsWith('-'));
const flags = firstFlag < 0 ? [] : args.splice(firstFlag);
const unknown = args.filter((name) => !benches.includes(name));
if (unknown.length > 0) {
  console.error(`There is no bench called ${unknown.join(' or ')}. There are: ${benches.join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus().length} x ${cpus()[0]?.model}, Node ${process.version}`);
for (const name of args.length > 0 ? args : benches) {
  console.log(`\n## ${name}`);
  const command = ['--import', 'tsx', bundled('bench', `${name}.ts`), ...flags];
  const { status } = spawnSync(process.execPath, command, { cwd: bundled(), stdio: 'inherit' });
  if (status !== 0) {
    console.error(`The bench ${name} failed.`);
    process.exitCode = 1;
  }
}
