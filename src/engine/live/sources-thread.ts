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
const documents = new PathWatcher(lookSoon);

function lookSoon(path: string): void {
  if (touched.has(path)) return;
  touched.add(path);
  setTimeout(() => {
    touched.delete(path);
    if (document && needsLook(document, path)) send({ type: 'documentTouched' });
  }, GATHER_MS);
}

function pathsOf({ file, seen }: WatchedDocument): string[] {
  return [...seen.folders.map((folder) => resolve(folder)), ...(file ? [file.path] : [])];
}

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
      const before = document ? pathsOf(document) : [];
      document = message.watched;
      documents.watch(pathsOf(document));
      // The engine read it some time ago, and nobody has been watching since.
      const fresh = pathsOf(document).findLast((path) => !before.includes(path));
      return fresh === undefined ? undefined : lookSoon(fresh);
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
