/** Checks a value from a file, giving a copy with nothing unknown in it. Throws a ShapeError. */
export type Shape<T> = (value: unknown) => T;

export class ShapeError extends Error {
  /** The fields that lead to the wrong value, outermost first. */
  readonly fields: string[] = [];
}

function shape<T>(expected: string, accepts: (value: unknown) => boolean): Shape<T> {
  return (value) => {
    if (!accepts(value)) throw new ShapeError(`should be ${expected}`);
    return value as T;
  };
}

export function fits(check: Shape<unknown>, value: unknown): boolean {
  try {
    check(value);
    return true;
  } catch {
    return false;
  }
}

function within<T>(field: string, check: Shape<T>, value: unknown): T {
  try {
    return check(value);
  } catch (error) {
    if (error instanceof ShapeError) error.fields.unshift(field);
    throw error;
  }
}

const anyObject: Shape<Record<string, unknown>> = shape(
  'an object',
  (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
);

export const flag: Shape<boolean> = shape('true or false', (value) => typeof value === 'boolean');

export const anyNumber: Shape<number> = shape('a number', Number.isFinite);

export function number(min: number, max: number): Shape<number> {
  const accepts = (value: unknown): boolean => typeof value === 'number' && value >= min && value <= max;
  return shape(`a number from ${min} to ${max}`, accepts);
}

export function integer(min: number, max: number): Shape<number> {
  const accepts = (value: unknown): boolean =>
    Number.isInteger(value) && Number(value) >= min && Number(value) <= max;
  return shape(`a whole number from ${min} to ${max}`, accepts);
}

export function text(expected = 'text', accepts: (value: string) => boolean = () => true): Shape<string> {
  return shape(expected, (value) => typeof value === 'string' && accepts(value));
}

export function oneOf<const T extends string>(...choices: T[]): Shape<T> {
  return shape(`one of ${choices.join(', ')}`, (value) => choices.includes(value as T));
}

export function optional<T>(check: Shape<T>): Shape<T | undefined> {
  return (value) => (value === undefined ? undefined : check(value));
}

export function list<T>(item: Shape<T>, maxLength = Infinity): Shape<T[]> {
  const expected = maxLength < Infinity ? `a list of at most ${maxLength}` : 'a list';
  const array = shape<unknown[]>(expected, (value) => Array.isArray(value) && value.length <= maxLength);
  return (value) => array(value).map((element, index) => within(String(index), item, element));
}

/** An object whose keys are data. */
export function table<T>(key: Shape<string>, item: Shape<T>): Shape<Record<string, T>> {
  return (value) =>
    Object.fromEntries(
      Object.entries(anyObject(value)).map(([name, element]) => [
        within(name, key, name),
        within(name, item, element),
      ]),
    );
}

export function object<T>(fields: { [Name in keyof T]-?: Shape<T[Name]> }): Shape<T> {
  const checks = Object.entries<Shape<unknown>>(fields);
  return (value) => {
    const given = anyObject(value);
    const copy: Record<string, unknown> = {};
    for (const [name, check] of checks) {
      const field = within(name, check, given[name]);
      if (field !== undefined) copy[name] = field;
    }
    return copy as T;
  };
}

/** A tagged union: the field `tag` picks the shape of the others. */
export function union<Tag extends string, T extends Record<Tag, string>>(
  tag: Tag,
  shapes: { [Kind in T[Tag]]: Shape<Omit<Member<T, Tag, Kind>, Tag>> },
): Shape<T> {
  const kinds = oneOf(...(Object.keys(shapes) as T[Tag][]));
  return (value) => {
    const kind = within(tag, kinds, anyObject(value)[tag]);
    return { [tag]: kind, ...shapes[kind](value) } as unknown as T;
  };
}

type Member<T, Tag extends keyof T, Kind> = T extends unknown ? (Kind extends T[Tag] ? T : never) : never;
