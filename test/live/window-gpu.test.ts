// The tests of the window and of the scale once more, on the path that a GPU takes.
import { AS_GPU } from './support/driver.ts';

Object.assign(process.env, AS_GPU);
await import('./window.test.ts');
await import('./scale.test.ts');
