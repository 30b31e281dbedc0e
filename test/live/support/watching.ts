import type { Glisten, Show } from '../../support/index.ts';

/** Waits until the picture has changed some more times, which also shows that it is moving. */
export async function waitForChanges(show: Show, count = 5): Promise<void> {
  for (let seen = 0; seen < count; seen++) {
    const before = String(show.screen.pixel());
    await show.until(() => String(show.screen.pixel()) !== before, { what: 'the picture to change' });
  }
}

/** Waits for a window that does not show pure white, as the bare screen does. */
export async function waitForPicture(show: Show): Promise<void> {
  await show.until(() => show.screen.pixel().some((channel) => channel < 255), { what: 'a picture' });
}

/** Does something, then waits for a line of stderr that follows it. */
export function lineAfter(glisten: Glisten, action: () => void, pattern: RegExp | string): Promise<string> {
  const from = glisten.stderr.length;
  action();
  return glisten.waitForLine(pattern, from);
}

/** The lines of stderr that match. */
export function linesWith({ stderr }: { stderr: string }, pattern: RegExp): string[] {
  return stderr.split('\n').filter((line) => pattern.test(line));
}
