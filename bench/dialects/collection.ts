import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundled } from '../../src/paths.ts';
import { decodeText } from '../../src/shader/decode.ts';
import { diskReader } from '../../src/shader/disk-reader.ts';
import { isLayerFile, isMultipassFolder } from '../../src/shader/layer-files.ts';
import { prepareLayer } from '../../src/shader/prepare.ts';

/** Libraries and data files have none of these. */
const ENTRY_POINT = /\bmain(Image|Sound|Cubemap)?\s*\(|"renderpass"/;

/** Its own, or one in a file that it includes. */
function hasEntryPoint(path: string): boolean {
  const text = decodeText(readFileSync(path));
  if (ENTRY_POINT.test(text)) return true;
  const context = {
    reader: diskReader,
    cwd: process.cwd(),
    includeDirs: [bundled('includes')],
    glslVersion: 450,
  };
  return (
    text.includes('include') &&
    prepareLayer(path, { ...context, textureNames: [], hasInput: false, hasCamera: false }).ok
  );
}

/** Every shader under a folder. A folder of Shadertoy tabs is one shader. */
export function findShaders(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => a.name.localeCompare(b.name));
  if (isMultipassFolder(entries.map(({ name }) => name))) return [folder];
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return /^\.|^node_modules$/.test(entry.name) ? [] : findShaders(path);
    return entry.isFile() && isLayerFile(entry.name) && hasEntryPoint(path) ? path : [];
  });
}
