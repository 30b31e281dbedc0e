import { readFileSync } from 'node:fs';
import { bundled } from '../../src/paths.ts';

/** A page's code, in order: each line of a shell block, and each block whose first line names its file. */
export function stepsOf(page: string): { command?: string; path?: string; text?: string }[] {
  const blocks = readFileSync(bundled(page), 'utf8').matchAll(/^```(\w+)\n(.*?)^```/gms);
  return [...blocks].flatMap(([, language, text]) =>
    language === 'sh'
      ? text
          .trim()
          .split('\n')
          .map((command) => ({ command }))
      : { path: /^(?:\/\/|#) (\S+)\n/.exec(text)[1], text },
  );
}
