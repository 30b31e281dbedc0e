import { bonzomatic } from './bonzomatic.ts';
import type { Dialect } from './dialect.ts';
import { glslr } from './glslr.ts';
import { glslviewer } from './glslviewer.ts';
import { isf } from './isf.ts';
import { sandbox } from './sandbox.ts';
import { shadertoy } from './shadertoy.ts';
import { veda } from './veda.ts';

/** A file belongs to the first that recognises it, so those with the surest signs come first. */
export const DIALECTS: readonly Dialect[] = [isf, bonzomatic, shadertoy, glslviewer, veda, sandbox, glslr];
