import { commandEvent } from '../../src/control/commands.ts';
import { type ResolvedDocument, resolveShow } from '../../src/engine/document/document.ts';
import { ShowFile } from '../../src/engine/document/show-file.ts';
import type { Version } from '../../src/engine/layers/version.ts';
import { Show } from '../../src/engine/show/show.ts';
import type { UniformSpec } from '../../src/shader/types.ts';

export const fileOf = (text: string | Uint8Array): ShowFile => new ShowFile('show.yaml', Buffer.from(text));

export function documentOf(text: string): ResolvedDocument {
  const file = fileOf(text);
  return resolveShow({ file, document: file.document, additions: { layers: [] } }).document;
}

type Declared = Record<string, { initial: number[]; scalar?: string; spec?: UniformSpec }>;

/** A show without a renderer, in which every layer's shader has these uniforms. */
export function showOf(text: string, declared: Declared = { speed: { initial: [1] } }) {
  const warnings: string[] = [];
  const show = new Show({ params: 99, seed: 0, epoch: 0 }, (warning) => warnings.push(warning));
  const uniforms = Object.entries(declared).map(([name, { initial, scalar = 'float' }]) => ({
    ...{ name, scalar, initial, components: initial.length, length: 1 },
  }));
  const specs = Object.fromEntries(
    Object.entries(declared).flatMap(([name, { spec }]) => (spec ? [[name, spec]] : [])),
  );
  const source = { specs, signals: {}, program: { passes: [] } };
  let [clock, id] = [0, 0];
  const load = (yaml: string) => {
    show.setDocument(documentOf(yaml), clock);
    for (const slot of show.slots().filter((each) => !show.versionOf(each))) {
      show.setVersion(slot, {
        id: ++id,
        source,
        use: { uniforms, textures: [] },
        record: { files: new Map() },
      } as unknown as Version);
    }
  };
  const frameAt = (seconds = clock) => {
    clock = seconds;
    return show.frame({ clock, size: { width: 8, height: 8 } });
  };
  /** Sends the words that follow `glisten` in a FUDI message. */
  const send = (words: string) => {
    const event = commandEvent(words.split(' '), (_kind, message) => warnings.push(message));
    if (event) show.apply(event, clock);
  };
  const setBare = (name: string, ...values: number[]) => show.apply({ type: 'set', name, values }, clock);
  /** What each shader that is drawn gets for that uniform. */
  const valuesAt = (seconds = clock, name = 'speed') =>
    frameAt(seconds).nodes.flatMap((node) =>
      node.kind === 'shader' ? (node.values[name] ?? declared[name]?.initial) : [],
    );
  load(text);
  frameAt(0);
  return { show, warnings, load, send, setBare, frameAt, valuesAt };
}
