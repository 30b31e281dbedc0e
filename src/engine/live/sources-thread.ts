// The thread that watches files and prepares shader text. That work grows with the set, and would hold up Frames.
import { resolve } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import { PathWatcher } from '../../system/watch.ts';
import { readLayer, recordedReader } from '../layers/reading.ts';
import { needsLook, type WatchedDocument } from './document-watch.ts';
import type { FromSources, SourcesSetup, ToSources } from './sources-link.ts';
import { SourcesWatch } from './sources-watch.ts';

/** The events of one save come within this, and the saved layer is read first. */
const GATHER_MS = 30;

const { sources, glslVersion }: SourcesSetup = workerData;
const send = (message: FromSources): void => parentPort?.postMessage(message);

const layers = new SourcesWatch(
  (slot, reader) => readLayer(slot, sources, glslVersion, reader),
  (readings, urgency) =>
    send({ type: 'readings', readings: readings.map(({ mend: _mend, ...plain }) => plain), urgency }),
  (count) => send({ type: 'watching', count }),
);

let document: WatchedDocument | undefined;
const touched = new Set<string>();
const documents = new PathWatcher((path) => {
  if (touched.has(path)) return;
  touched.add(path);
  setTimeout(() => {
    touched.delete(path);
    if (document && needsLook(document, path)) send({ type: 'documentTouched' });
  }, GATHER_MS);
});

async function obey(message: ToSources): Promise<void> {
  switch (message.type) {
    case 'follow':
      return layers.follow(message.slots, message.known);
    case 'showing':
      layers.showing = message.keys;
      return;
    case 'allowRetry':
      return layers.allowRetry(message.key);
    case 'watchDocument': {
      document = message.watched;
      const { file, seen } = document;
      return documents.watch([
        ...seen.folders.map((folder) => resolve(folder)),
        ...(file ? [file.path] : []),
      ]);
    }
    case 'mend': {
      // The text is prepared again, since the tokens of a whole set would be too many to keep.
      const { call, slot, record, failures } = message;
      const mended = await readLayer(slot, sources, glslVersion, recordedReader(record)).mend(failures);
      return send({ type: 'mended', call, mended });
    }
  }
}

// A fault ends the thread, and the engine starts another.
parentPort?.on('message', obey);
