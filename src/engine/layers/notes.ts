import type { Slot, Version } from './version.ts';

/** What is worth saying about a version that runs. */
export function notesOn({ path }: Slot, { source, use }: Version, backbufferIsOn: boolean): string[] {
  const readsBlack = !backbufferIsOn && use.textures.includes('backbuffer');
  const hint = 'samples backbuffer, which is off and reads black. Add --backbuffer, or press b.';
  return [...source.notes, ...(readsBlack ? [hint] : [])].map((note) => `${path}: ${note}`);
}

/** The text that the driver was given, for --debug. */
export function describeSource({ path }: Slot, { source }: Version): string {
  const { passes } = source.program;
  return passes
    .map(
      ({ fragment }, index) =>
        `--- ${path} (${source.dialect}), pass ${index + 1} of ${passes.length}\n${fragment}`,
    )
    .join('\n');
}
