import { basename, parse, resolve } from 'node:path';
import { bundled } from '../../paths.ts';
import { diskReader, textOf } from '../../shader/disk-reader.ts';
import { prepareLayer } from '../../shader/prepare.ts';

/** Each shader's text and the pictures beside it, as they were when it was found to use these. */
const known = new Map<string, { state: string; used: string[] }>();

const folded = (text: string): string => text.normalize().toLowerCase();

/** Those of the `pictures` that some of the `shaders` use as textures. All paths are absolute. */
export function texturesAmong(pictures: string[], shaders: string[]): Set<string> {
  if (pictures.length === 0) return new Set();
  return new Set(
    shaders.flatMap((path) => {
      const text = folded(textOf(path));
      // Preparing a shader takes a while, and most name no picture at all.
      const mentioned = pictures.filter((picture) => text.includes(folded(parse(picture).name)));
      if (mentioned.length === 0) return [];
      const state = [text, ...mentioned].join('\n');
      const old = known.get(path);
      const used =
        old?.state === state
          ? old.used
          : (askedFor(path) ?? mentioned.filter((picture) => text.includes(folded(basename(picture)))));
      known.set(path, { state, used });
      return used;
    }),
  );
}

/** Undefined for a shader that is broken, and may not have got as far as its textures. */
function askedFor(path: string): string[] | undefined {
  const asked: string[] = [];
  const media = (wanted: string): string | undefined => {
    asked.push(wanted);
    return diskReader.media(wanted);
  };
  const { ok } = prepareLayer(path, {
    ...{
      reader: { ...diskReader, media },
      cwd: resolve(),
      includeDirs: [bundled('includes')],
      glslVersion: 330,
    },
    ...{ textureNames: [], hasInput: false, hasCamera: false },
  });
  return ok ? asked : undefined;
}
