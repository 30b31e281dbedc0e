import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import koffi, { type LibraryHandle } from 'koffi';
import { messageOf, UserError } from '../errors.ts';
import {
  howToInstall,
  libraryOf,
  missingPart,
  type SystemPart,
  titleOf,
  VENDOR_FOLDER,
} from '../system/parts.ts';

export { koffi };

// Foreign calls run on koffi's own stack, and a driver's compiler recurses deeply on a large shader.
koffi.config({ ...koffi.config(), sync_stack_size: 16 * 1024 * 1024 });

/** The contexts to ask for, best first: NVIDIA gives exactly the version that is asked for. */
// biome-ignore format: a table
export const GL_VERSIONS: [major: number, minor: number][] = [
  [4, 6], [4, 5], [4, 4], [4, 3], [4, 2], [4, 1], [4, 0], [3, 3],
];

/** Where libraries are installed that the system's loader may not look for. */
const UNSEARCHED_FOLDERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['/opt/homebrew/lib', '/usr/local/lib', '/opt/local/lib'],
  win32: process.env.PATH?.split(delimiter),
};

export type Pointer = bigint;
type NativeArgument = number | boolean | string | string[] | Pointer | ArrayBufferView | null;
type Result<Signature> = Signature extends `void *${string}`
  ? Pointer | null
  : Signature extends `str ${string}`
    ? string | null
    : number;

/** Callable functions for a table of C signatures, written as `int (float, void *)`. */
export type Functions<Table> = { [Name in keyof Table]: (...args: NativeArgument[]) => Result<Table[Name]> };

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

/** The functions of a part's library, each named by the part and its key in the table. */
export function loadLibrary<Table extends Record<string, string>>(
  part: SystemPart,
  table: Table,
): Functions<Table> {
  const library = openLibrary(part);
  return bindLazily(table, (name, result, parameters) => library.func(part + name, result, parameters));
}

function openLibrary(part: SystemPart): LibraryHandle {
  const name = libraryOf(part);
  if (!name) throw new UserError(`Glisten cannot use ${titleOf(part)} on ${process.platform}.`);
  const folders = [VENDOR_FOLDER, ...(UNSEARCHED_FOLDERS[process.platform] ?? [])];
  const found = folders.map((folder) => join(folder, name)).filter((path) => existsSync(path));
  let fault: string | undefined;
  for (const file of [...found, name]) {
    try {
      return koffi.load(file);
    } catch (error) {
      const reason = messageOf(error)
        .replace('Failed to load shared library: ', '')
        .replace(/\.?\s*$/, '');
      // Linux names the file that it lacks, which may be one that the library needs.
      const isAbsent = process.platform !== 'linux' || reason.startsWith(`${name}: cannot open`);
      if (file !== name || !isAbsent) fault ??= `${file} did not load (${reason}).`;
    }
  }
  throw new UserError(fault ? `${titleOf(part)}: ${fault} ${howToInstall(part)}` : missingPart(part));
}

/** Native memory as bytes, without a copy. They are valid only while the memory is. */
export function viewBytes(pointer: Pointer, length: number): Uint8Array {
  return new Uint8Array(koffi.view(pointer, length));
}
