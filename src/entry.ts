/** A table's own entry. A name from a user may be `constructor`, which every object inherits. */
export function entryOf<Value>(table: Record<string, Value>, name: string): Value | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}
