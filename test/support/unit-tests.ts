import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { bundled } from '../../src/paths.ts';

/** The ways to reach a program or a library of the system. */
const SYSTEM = ['node:child_process', 'node:worker_threads', 'koffi', 'playwright-core'];
const IMPORT = /^(?:import|export)\s(?!type\s)(?:[^;']*?\sfrom\s)?'([^']+)'|\bimport\('([^']+)'\)/gm;

function importsOf(file: string): string[] {
  if (!/\.[jt]sx?$/.test(file) || !existsSync(file)) return [];
  return [...readFileSync(file, 'utf8').matchAll(IMPORT)]
    .map(([, fixed, dynamic]) => fixed ?? dynamic ?? '')
    .map((name) => (name.startsWith('.') ? resolve(dirname(file), name) : name));
}

function needsSystem(file: string): boolean {
  const reached = new Set([file]);
  for (const name of reached) {
    if (SYSTEM.includes(name)) return true;
    if (name.startsWith(bundled())) for (const next of importsOf(name)) reached.add(next);
  }
  return false;
}

/** The test files whose imports, followed to the end, can start no program and load no library. */
export function unitTests(): string[] {
  return readdirSync(bundled('test'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.test.ts') && !needsSystem(join(bundled('test'), name)))
    .map((name) => `test/${name.replaceAll('\\', '/')}`);
}
