import { BLUE, type Files, GREEN, RED, RGB, type Rgb, type Show, startShow } from '../support/index.ts';

export const SET: Files = { 'set/a-red.glsl': RED, 'set/b-green.glsl': GREEN, 'set/c-blue.glsl': BLUE };

/** Plays the folder `set`, whose first scene is red, with cuts unless `args` give a fade. */
export async function startSet(files: Files, args: string[] = []): Promise<Show> {
  const show = await startShow({ files, args: ['--scenes', 'set', '--debug', '--fade', '0', ...args] });
  await show.waitForColour(RGB.red);
  return show;
}

/** Each colour that the screen is seen to take, until it shows `end` or `end` is true. */
export async function coloursUntil(show: Show, end: Rgb | ((colour: Rgb) => boolean)): Promise<Rgb[]> {
  const seen: Rgb[] = [];
  const look = (): boolean => {
    const colour = show.screen.pixel();
    if (colour.join() !== seen.at(-1)?.join()) seen.push(colour);
    return typeof end === 'function' ? end(colour) : colour.join() === end.join();
  };
  await show.until(look, { intervalMs: 2, what: () => `${end}, having seen ${seen.join(' | ')}` });
  return seen;
}
