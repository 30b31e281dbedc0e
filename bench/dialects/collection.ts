import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../../src/shader/decode.ts';
import { isLayerFile, isMultipassFolder } from '../../src/shader/layer-files.ts';

/** Libraries and data files have none of these. */
const ENTRY_POINT = /\bmain(Image|Sound|Cubemap)?\s*\(|"renderpass"/;

/** Every shader under a folder. A folder of Shadertoy tabs is one shader. */
export function findShaders(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => a.name.localeCompare(b.name));
  if (isMultipassFolder(entries.map(({ name }) => name))) return [folder];
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return /^\.|^node_modules$/.test(entry.name) ? [] : findShaders(path);
    const isShader =
      entry.isFile() && isLayerFile(entry.name) && ENTRY_POINT.test(decodeText(readFileSync(path)));
    return isShader ? path : [];
  });
}
