#!/usr/bin/env node
// The stage takes longest to start, so this starts it before the rest of Glisten is even read.
import { createRequire } from 'node:module';
import { forkRenderer } from '../engine/fork-renderer.ts';
import { bundled } from '../paths.ts';
import { expandPatterns } from '../system/patterns.ts';
import type * as Cli from './main.ts';

const args: string[] = expandPatterns(process.argv.slice(2));
const mayBeCommand = /^[a-z]+$/.test(args[0] ?? '');
const stage = mayBeCommand ? undefined : forkRenderer('stage');
const cli: typeof Cli = createRequire(import.meta.url)(bundled('dist', 'cli.js'));
void cli.main(args, stage);
