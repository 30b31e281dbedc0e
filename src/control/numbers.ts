/** One word of a message, as its protocol delivers it. */
export type Atom = number | string;

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const SHOWN_VALUES = 8;

/** The atom as a number, if it is one that a 32-bit float can hold. */
export function toNumber(atom: Atom | undefined): number | undefined {
  const value = typeof atom === 'string' && DECIMAL.test(atom) ? Number(atom) : atom;
  // Adding 0 turns -0 into 0, as a take's JSON would.
  return typeof value === 'number' && Number.isFinite(Math.fround(value)) ? value + 0 : undefined;
}

export function clamp(value: number, min: number, max: number): number {
  return Math.min(max, Math.max(min, value));
}

/** Values for the terminal: a few digits each, and only the start of a long list. */
export function formatNumbers(values: number[]): string {
  const shown = values
    .slice(0, SHOWN_VALUES)
    .map((value) => (Number.isInteger(value) ? value : Number(value.toPrecision(4))))
    .join(' ');
  return values.length > SHOWN_VALUES ? `${shown} ... (${values.length} values)` : shown;
}
