type Cleanup = () => unknown;

const pending: Cleanup[] = [];

/** Runs `cleanup` when the test or the measurement in progress ends, however it ends. Newest first. */
export function defer(cleanup: Cleanup): void {
  pending.push(cleanup);
}

/** Returns the function that runs all that is deferred from now on. Scopes nest, but must not overlap. */
export function openScope(): () => Promise<void> {
  const depth = pending.length;
  return async () => {
    const failures: unknown[] = [];
    for (const cleanup of pending.splice(depth).reverse()) {
      try {
        await cleanup();
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw new AggregateError(failures, 'Cleaning up failed');
  };
}

/** Does some work, then ends all that it started. */
export async function scoped<T>(work: () => Promise<T>): Promise<T> {
  const close = openScope();
  try {
    return await work();
  } finally {
    await close();
  }
}
