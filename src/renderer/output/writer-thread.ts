// The thread that encodes and writes. The drawing thread spends most of its time inside the driver, where
// it could neither keep a pipe full nor start the next step of a file.
import { parentPort } from 'node:worker_threads';
import { messageOf } from '../../errors.ts';
import { openSink } from '../../media/output/open-sink.ts';
import { type FrameSink, frameBytes } from '../../media/output/sink.ts';
import { type Pointer, viewBytes } from '../../native/library.ts';
import type { WriterCall, WriterReply } from './writer.ts';

let sink: Promise<FrameSink> | undefined;
const unanswered = new Set<Promise<unknown>>();

const MAX_VIEWS = 256;
const views = new Map<Pointer, Uint8Array>();

/** The same few buffers come round again. V8 would count each new view as new memory, and keep collecting. */
function viewOf(address: Pointer, length: number): Uint8Array {
  let view = views.get(address);
  if (view?.length !== length) {
    if (views.size >= MAX_VIEWS) views.clear();
    view = viewBytes(address, length);
    views.set(address, view);
  }
  return view;
}

async function perform(call: WriterCall): Promise<string | undefined> {
  switch (call.type) {
    case 'open':
      // Numbering goes on from the last sink's files, so they must all be there.
      sink = Promise.allSettled(unanswered).then(() => openSink(call.spec));
      return (await sink).name;
    case 'write': {
      const { address, size, number } = call;
      await (await sink)?.write({ ...size, bytes: viewOf(address, frameBytes(size)) }, number);
      return;
    }
    case 'close':
      await (await sink)?.close?.(call.keep);
      return;
  }
}

parentPort?.on('message', async ({ id, call }: { id: number; call: WriterCall }) => {
  const work = perform(call);
  unanswered.add(work);
  const reply: WriterReply = await work.then(
    (name) => ({ id, name }),
    (error) => ({ id, error: messageOf(error) }),
  );
  unanswered.delete(work);
  parentPort?.postMessage(reply);
});
