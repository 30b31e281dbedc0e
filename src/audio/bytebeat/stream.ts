import type { SoundStream } from '../pcm/stereo.ts';
import { Formula, readFormula } from './formula.ts';
import { Output } from './output.ts';

/** A formula as it is saved now, from t = 0 and without end. It comes out the same every time. */
export async function* readBytebeat(path: string, signal: AbortSignal): SoundStream {
  const formula = await Formula.start(path, await readFormula(path), 0, signal);
  const output = new Output();
  try {
    for (;;) yield output.convert((await formula.render(output.t)).values, formula.rate);
  } finally {
    formula.close();
  }
}
