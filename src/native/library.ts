import koffi, { type LibraryHandle } from 'koffi';
import { UserError } from '../errors.ts';
import { missingPart, type SystemPart } from '../system/parts.ts';

export { koffi };

// Foreign calls run on koffi's own stack, and a driver's compiler recurses deeply on a large shader.
koffi.config({ ...koffi.config(), sync_stack_size: 16 * 1024 * 1024 });

export type Pointer = bigint;
type Argument = number | boolean | string | string[] | Pointer | ArrayBufferView | null;
type Result<Signature> = Signature extends `void *${string}`
  ? Pointer | null
  : Signature extends `str ${string}`
    ? string | null
    : number;

/** Callable functions for a table of C signatures, written as `int (float, void *)`. */
export type Functions<Table> = { [Name in keyof Table]: (...args: Argument[]) => Result<Table[Name]> };

/** Binds each function at its first use: most are never called, and start-up time counts. */
export function bindLazily<Table extends Record<string, string>>(
  table: Table,
  bind: (name: string, result: string, parameters: string[]) => unknown,
): Functions<Table> {
  const functions = {};
  for (const [name, signature] of Object.entries(table)) {
    Object.defineProperty(functions, name, {
      configurable: true,
      get() {
        const [result = '', list = ''] = signature.slice(0, -1).split('(');
        const value = bind(name, result.trim(), list ? list.split(', ') : []);
        Object.defineProperty(functions, name, { value });
        return value;
      },
    });
  }
  return functions as Functions<Table>;
}

/** The functions of the first library that loads, each named by `prefix` and its key in the table. */
export function loadLibrary<Table extends Record<string, string>>(
  part: SystemPart,
  files: string[],
  prefix: string,
  table: Table,
): Functions<Table> {
  for (const file of files) {
    let library: LibraryHandle;
    try {
      library = koffi.load(file);
    } catch {
      continue;
    }
    return bindLazily(table, (name, result, parameters) => library.func(prefix + name, result, parameters));
  }
  throw new UserError(missingPart(part));
}

/** Native memory as bytes, without a copy. They are valid only while the memory is. */
export function viewBytes(pointer: Pointer, length: number): Uint8Array {
  return new Uint8Array(koffi.view(pointer, length));
}
