import { requireCompiled } from '../system/compiled.ts';

requireCompiled('renderer-main.js');
