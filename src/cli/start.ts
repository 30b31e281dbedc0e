#!/usr/bin/env node
// The stage takes longest to start, so this starts it before the rest of Glisten is even read.
import { forkRenderer } from '../engine/fork-renderer.ts';
import { requireCompiled } from '../system/compiled.ts';
import { expandPatterns } from '../system/patterns.ts';
import type * as Cli from './main.ts';

const args: string[] = expandPatterns(process.argv.slice(2));
const mayBeCommand = /^[a-z]+$/.test(args[0] ?? '');
const stage = mayBeCommand ? undefined : forkRenderer('stage');
const cli = requireCompiled('cli.js') as typeof Cli;
void cli.main(args, stage);
