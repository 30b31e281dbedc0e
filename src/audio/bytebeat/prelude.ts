/**
 * Runs inside QuickJS before the formula. It gives a function that takes the formula, its mode and its
 * rate, and returns one that fills a block: a loop in there is ten times as fast as a call for each sample.
 */
export const PRELUDE = `
(() => {
  'use strict';
  const { floor, imul } = Math;
  const { isArray } = Array;
  const [Floats, OutOfBounds] = [Float32Array, InternalError];

  // Seeded, so that a render comes out the same every time.
  let seed = 1;
  Math.random = () => {
    seed = (seed + 0x9e3779b9) | 0;
    let x = imul(seed ^ (seed >>> 16), 0x21f0aaad);
    x = imul(x ^ (x >>> 15), 0x735a2d97);
    return ((x ^ (x >>> 15)) >>> 0) / 2 ** 32;
  };
  for (const name of Object.getOwnPropertyNames(Math)) globalThis[name] = Math[name];
  Object.assign(globalThis, { int: floor, window: globalThis });

  const clamp = (v) => (v > 1 ? 1 : v < -1 ? -1 : v);
  const scales = {
    bytebeat: (v) => (v & 255) / 127.5 - 1,
    signed: (v) => ((v + 128) & 255) / 127.5 - 1,
    floatbeat: clamp,
    funcbeat: clamp,
  };

  return (formula, mode, rate) => {
    const scale = scales[mode];
    if (mode === 'funcbeat') {
      const ofSeconds = formula();
      if (typeof ofSeconds !== 'function') {
        throw new TypeError('funcbeat code must return a function, as in: return t => sin(t * 2764)');
      }
      formula = (t) => ofSeconds(t / rate, rate);
    }
    // Formulas set up their variables when t is 0, so each version sees that once.
    try {
      formula(0);
    } catch (error) {
      // Like any other sample it may throw. A formula that always does is found out by its blocks.
      if (error === null || error instanceof OutOfBounds) throw error;
    }

    let left = 0;
    let right = 0;
    return (t, count) => {
      const values = new Floats(2 * count);
      let errors = 0;
      let firstError;
      for (let i = 0; i < 2 * count; t++) {
        try {
          const result = formula(t);
          if (typeof result === 'object' && isArray(result)) {
            const [l, r] = [+result[0], +result[1]];
            if (l === l) left = scale(l);
            if (r === r) right = scale(r);
          } else {
            const v = +result;
            if (v === v) left = right = scale(v);
          }
        } catch (error) {
          // With no memory left for an error, QuickJS throws null.
          if (error === null || error instanceof OutOfBounds) throw error;
          if (errors++ === 0) firstError = error;
        }
        values[i++] = left;
        values[i++] = right;
      }
      return { buffer: values.buffer, errors, firstError };
    };
  };
})()`;
