import { bonzomatic } from './bonzomatic.ts';
import type { Dialect } from './dialect.ts';
import { glTransitions } from './gl-transitions.ts';
import { glslr } from './glslr.ts';
import { glslviewer } from './glslviewer.ts';
import { isf } from './isf.ts';
import { sandbox } from './sandbox.ts';
import { shadertoy } from './shadertoy.ts';
import { twigl } from './twigl.ts';
import { veda } from './veda.ts';

/** A file belongs to the first that recognises it, so those with the surest signs come first. */
export const DIALECTS: readonly Dialect[] = [
  isf,
  glTransitions,
  bonzomatic,
  shadertoy,
  glslviewer,
  veda,
  twigl,
  sandbox,
  glslr,
];
