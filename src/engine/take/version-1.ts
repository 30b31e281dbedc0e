// Version 1 had no document. Its header listed the layers over the scenes, `scenes` entries listed the rest,
// and a layer's key was no address.
import { z } from 'zod';
import { layerAddress } from '../../control/address.ts';
import { type Entry, entryOf, entrySchema, layerSchema } from './schema.ts';

const layers = z.array(layerSchema).max(1024);
const scenesEntry = entryOf('scenes', {
  scenes: z.array(z.object({ name: z.string(), layers })).max(10_000),
});

export const headerSchema1 = z.object({ settings: z.object({ layers }) });
export const entrySchema1 = z.discriminatedUnion('type', [scenesEntry, ...entrySchema.options]);

type StoredLayer = z.output<typeof layerSchema>;

/** The same show as the entries of the present version. */
export function* migrate(
  over: StoredLayer[],
  entries: Iterable<z.output<typeof entrySchema1>>,
): Generator<Entry, void> {
  const addresses = new Map<string, string>();
  const versions = new Map<string, Extract<Entry, { type: 'version' }>>();
  const moved: string[] = [];
  const list = (of: StoredLayer[], scene?: string): { name: string; file: string }[] =>
    of.map(({ key, path }) => {
      const name = key.replaceAll('%', '%25').replaceAll('/', '%2F');
      if (addresses.get(key) !== layerAddress(name, scene)) moved.push(key);
      addresses.set(key, layerAddress(name, scene));
      return { name, file: path };
    });
  const placed = (entry: Extract<Entry, { type: 'version' }>): Entry => ({
    ...entry,
    layer: { ...entry.layer, key: addresses.get(entry.layer.key) ?? entry.layer.key },
  });

  yield { at: 0, type: 'document', document: { version: 1, layers: list(over) } };
  for (const entry of entries) {
    if (entry.type === 'version') versions.set(entry.layer.key, entry);
    if (entry.type !== 'scenes') {
      yield entry.type === 'version' ? placed(entry) : entry;
      continue;
    }
    const { at } = entry;
    const scenes = entry.scenes.map(({ name, layers }) => ({ name, layers: list(layers, name) }));
    yield { at, type: 'document', document: { version: 1, scenes, layers: list(over) } };
    // A layer kept its key, and so its version, when its scene got another name.
    for (const version of moved.splice(0).flatMap((key) => versions.get(key) ?? []))
      yield placed({ ...version, at });
  }
}
