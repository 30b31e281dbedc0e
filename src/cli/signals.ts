/** A terminal and a wrapper such as npm or timeout may each pass on the same signal. */
const SAME_SIGNAL_MS = 500;

/** The first Ctrl-C or request to end calls `stop`, to finish in good order. A later one calls `kill`. */
export function onSignals(stop: () => void, kill: () => void): void {
  let stoppedAt: number | undefined;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const) {
    process.on(signal, () => {
      if (stoppedAt === undefined) {
        stoppedAt = performance.now();
        stop();
      } else if (performance.now() - stoppedAt > SAME_SIGNAL_MS) {
        kill();
      }
    });
  }
}
