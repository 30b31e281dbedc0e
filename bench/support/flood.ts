import { defer } from '../../test/support/index.ts';

/** Sends FUDI messages at a steady rate until the scope ends. Returns a function that counts them. */
export function flood(send: (message: string) => void, perSecond: number): () => number {
  const start = performance.now();
  let sent = 0;
  const timer = setInterval(() => {
    const due = ((performance.now() - start) * perSecond) / 1000;
    for (; sent < due; sent++) send(`${(sent % 100) / 100} 0.25 0.5 0.75;\n`);
  }, 1);
  defer(() => clearInterval(timer));
  return () => sent;
}
