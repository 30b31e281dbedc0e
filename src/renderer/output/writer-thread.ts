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

const spare: Uint8Array[] = [];

function withoutAlpha(pixels: Uint8Array, length: number): Uint8Array {
  const reused = spare.pop();
  const packed = reused?.length === length ? reused : new Uint8Array(length);
  const [from, to] = [pixels, packed].map(({ buffer }) => new DataView(buffer)) as [DataView, DataView];
  // Each pixel is copied whole, and its fourth byte is then covered by the next.
  for (let at = 0, source = 0; at < length - 3; at += 3, source += 4) {
    to.setUint32(at, from.getUint32(source, true), true);
  }
  packed.set(pixels.subarray(-4, -1), length - 3);
  return packed;
}

async function perform(call: WriterCall): Promise<string | undefined> {
  switch (call.type) {
    case 'open':
      // Numbering goes on from the last sink's files, so they must all be there.
      sink = Promise.allSettled(unanswered).then(() => openSink(call.spec));
      return (await sink).name;
    case 'write': {
      const { address, size, channels, number } = call;
      const given = viewOf(address, size.width * size.height * channels);
      const open = await sink;
      const bytes = channels === 4 && !open?.takesAlpha ? withoutAlpha(given, frameBytes(size)) : given;
      await open?.write({ ...size, bytes }, number);
      if (bytes !== given) spare.push(bytes);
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
