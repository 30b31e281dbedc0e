import type { Dialect } from './dialect.ts';
import { glslr } from './glslr.ts';

/** A file belongs to the first that recognises it. */
export const DIALECTS: readonly Dialect[] = [glslr];
