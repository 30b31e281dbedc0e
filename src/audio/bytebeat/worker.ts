// A thread that runs one version of a formula, so that no formula can hold up the show.
import { parentPort, workerData } from 'node:worker_threads';
import type { Block, BlockRequest, Reply, Script } from './messages.ts';
import { FormulaFailure, loadQuickJS, Sandbox } from './sandbox.ts';

function answer(work: () => Block): void {
  let reply: Reply;
  try {
    reply = work();
  } catch (error) {
    if (!(error instanceof FormulaFailure)) throw error;
    reply = { fatal: error.fault };
  }
  parentPort?.postMessage(reply);
}

void loadQuickJS().then((quickjs) =>
  answer(() => {
    const sandbox = new Sandbox(quickjs, workerData as Script);
    parentPort?.on('message', (request: BlockRequest) => answer(() => sandbox.render(request)));
    return { values: new Float32Array(0) };
  }),
);
