import { existsSync, type Stats } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { bundled } from '../../paths.ts';
import { textOf } from '../../shader/disk-reader.ts';

/** All comments but glslr's `//#include`. */
const COMMENT = /\/\/(?!#include).*|\/\*[\s\S]*?(\*\/|$)/g;
const INCLUDE = /#\s*include\s*["<]?([^">\s]+)/g;
const ENTRY = /\b(main|mainImage|transition)\s*\(/;
/** A scene with a typo in `main` must stay in the list, and show its error. */
const OUTPUT = /\bgl_Frag(Color|Data)\b|\bout\s+(\w+\s+)?vec4\s+\w+\s*(;|,\s*(in\s+)?vec2\s+\w+\s*\))/;
const FUNCTION = /\b(void|float|u?int|bool|[biu]?vec\d|mat\d\w*|[A-Z]\w*)\s+\w+\s*\([^()]*\)\s*\{/;
const DECLARATION = /^\s*((\/\/)?#\s*\w|(const|struct|uniform)\b)/m;
/** twigl's shortest form has no function, and only writes to `o`. */
const BARE_BODY = /\bo[01]?\b/;
const MAX_FILES = 500;
const MAX_VERDICTS = 10_000;

const verdicts = new Map<string, { stamp: string; isLibrary: boolean }>();

/** An include that is not found here may be on the -I path, and hold the entry. */
function mayReachEntry(first: string): boolean {
  const paths = new Set([resolve(first)]);
  for (const path of paths) {
    const code = textOf(path).replace(COMMENT, ' ');
    if (ENTRY.test(code)) return true;
    for (const [, name = ''] of code.matchAll(INCLUDE)) {
      const found = [dirname(path), '.', bundled('includes')]
        .map((folder) => resolve(folder, name))
        .find(existsSync);
      if (!found) return true;
      if (paths.size < MAX_FILES) paths.add(found);
    }
  }
  return false;
}

function judge(path: string, text: string): boolean {
  if (/\.json$/i.test(path)) return /^\s*[{[]/.test(text) && !text.includes('"renderpass"');
  const code = text.replace(COMMENT, ' ');
  if (ENTRY.test(code) || OUTPUT.test(code)) return false;
  const declares = FUNCTION.test(code) || (DECLARATION.test(code) && !BARE_BODY.test(code));
  return declares && !mayReachEntry(path);
}

/** Whether a file among the scenes only serves them, as an include does, and draws nothing itself. */
export function isLibraryFile(path: string, { size, ctimeMs }: Stats): boolean {
  const [stamp, known] = [`${size} ${ctimeMs}`, verdicts.get(path)];
  if (known?.stamp === stamp) return known.isLibrary;
  const text = textOf(path);
  // In the middle of a save it is what it was.
  const isLibrary = text === '' ? (known?.isLibrary ?? false) : judge(path, text);
  if (verdicts.size >= MAX_VERDICTS) verdicts.clear();
  verdicts.set(path, { stamp, isLibrary });
  return isLibrary;
}
