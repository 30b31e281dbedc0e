import { parseArgs } from 'node:util';

/** Reads a bench's flags, all positive numbers: `numberFlags({ seconds: 3 })` takes `--seconds 10`. */
export function numberFlags<Name extends string>(defaults: Record<Name, number>): Record<Name, number> {
  const options = Object.fromEntries(
    Object.keys(defaults).map((name) => [name, { type: 'string' as const }]),
  );
  const given = Object.entries(parseArgs({ options }).values).map(([name, text]) => {
    if (!(Number(text) > 0)) throw new Error(`--${name} takes a positive number, not "${text}"`);
    return [name, Number(text)];
  });
  return { ...defaults, ...Object.fromEntries(given) };
}
