import { setFlagsFromString } from 'node:v8';

/**
 * V8 doubles its space for new objects whenever enough of them have survived, so a long show would gain
 * 30 MB in each process. Call this once started: a changed flag makes Node's own modules load slowly.
 */
export function keepHeapLevel(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
}

/** The same, and old garbage is collected early too. That takes short pauses, which only a render can afford. */
export function keepHeapSmall(): void {
  keepHeapLevel();
  setFlagsFromString('--optimize-for-size');
}
