import {
  newQuickJSWASMModule,
  newVariant,
  type QuickJSContext,
  type QuickJSHandle,
  type QuickJSWASMModule,
  RELEASE_SYNC,
  Scope,
  type VmCallResult,
} from 'quickjs-emscripten';
import type { Fault } from './header.ts';
import type { Block, BlockRequest, Script } from './messages.ts';
import { PRELUDE } from './prelude.ts';

const MEMORY_MB = 128;
/** What the engine is built to start with. */
const INITIAL_MEMORY_MB = 16;
const PAGES_PER_MB = 16;
const STACK_BYTES = 256 * 1024;
/**
 * Limits in QuickJS's polls, one for 10,000 jumps and calls. Unlike a deadline they don't depend on the
 * machine's load. Starting gets more, for tunes that unpack themselves or fill tables.
 */
const POLLS_TO_START = 2000;
const POLLS_PER_BLOCK = 300;

const SCRIPT_NAME = 'formula';
const POSITION = new RegExp(`${SCRIPT_NAME}:(\\d+)`);
const LIMIT_MESSAGES: ReadonlyMap<string, string> = new Map([
  ['interrupted', 'the formula takes too long. Look for a loop that never ends'],
  ['out of memory', `the formula needs more than ${MEMORY_MB} MB of memory`],
  ['stack overflow', 'the formula nests too deeply. Look for a function that calls itself without end'],
]);

export class FormulaFailure extends Error {
  constructor(readonly fault: Fault) {
    super(fault.message);
  }
}

/** QuickJS's own memory limit counts only single allocations in WebAssembly, so its whole heap is capped. */
export function loadQuickJS(): Promise<QuickJSWASMModule> {
  const pages = { initial: INITIAL_MEMORY_MB * PAGES_PER_MB, maximum: MEMORY_MB * PAGES_PER_MB };
  return newQuickJSWASMModule(newVariant(RELEASE_SYNC, { wasmMemory: new WebAssembly.Memory(pages) }));
}

/** One formula in QuickJS, where it sees nothing of the machine. It is freed with its thread. */
export class Sandbox {
  private readonly vm: QuickJSContext;
  private readonly fill: QuickJSHandle;
  private readonly lineCount: number;
  private pollsLeft: number = POLLS_TO_START;

  /** Throws a FormulaFailure, as `render` does. */
  constructor(quickjs: QuickJSWASMModule, script: Script) {
    const runtime = quickjs.newRuntime();
    runtime.setMaxStackSize(STACK_BYTES);
    runtime.setInterruptHandler(() => --this.pollsLeft < 0);
    const vm = runtime.newContext();
    this.vm = vm;
    this.lineCount = script.code.trimEnd().split('\n').length;

    const prepare = this.unwrap(vm.evalCode(PRELUDE, 'prelude'));
    const formula = this.unwrap(vm.evalCode(asFunction(script), SCRIPT_NAME, { type: 'global' }));
    const settings = [vm.newString(script.mode), vm.newNumber(script.rate)];
    this.fill = this.unwrap(vm.callFunction(prepare, vm.undefined, formula, ...settings));
  }

  render({ t, count }: BlockRequest): Block {
    const { vm } = this;
    this.pollsLeft = POLLS_PER_BLOCK;
    return Scope.withScope((scope) => {
      const args = [t, count].map((number) => scope.manage(vm.newNumber(number)));
      const result = scope.manage(this.unwrap(vm.callFunction(this.fill, vm.undefined, args)));
      const field = (name: string): QuickJSHandle => scope.manage(vm.getProp(result, name));
      const values = new Float32Array(scope.manage(vm.getArrayBuffer(field('buffer'))).value.slice().buffer);
      const errors = vm.getNumber(field('errors'));
      if (errors === 0) return { values };
      return { values, thrown: { ...this.describe(field('firstError')), count: errors } };
    });
  }

  private unwrap(result: VmCallResult<QuickJSHandle>): QuickJSHandle {
    if (result.error) throw new FormulaFailure(this.describe(result.error));
    return result.value;
  }

  private describe(error: QuickJSHandle): Fault {
    // Reading the error runs code too, which an empty budget would interrupt.
    this.pollsLeft = POLLS_PER_BLOCK;
    const thrown: unknown = this.vm.dump(error) ?? { message: 'out of memory' };
    const { name, message, stack }: Partial<Error> = Object(thrown);
    const text = typeof message === 'string' ? `${name}: ${message}` : `the formula threw ${String(thrown)}`;
    const line = POSITION.exec(String(stack))?.[1];
    return {
      message: LIMIT_MESSAGES.get(String(message)) ?? text.slice(0, 200),
      // An unclosed bracket is noticed in our own closing line.
      line: line === undefined ? undefined : Math.min(Number(line), this.lineCount),
    };
  }
}

/** Adds no line before the code, so that errors keep their line numbers. */
function asFunction({ code, mode }: Script): string {
  if (mode === 'funcbeat') return `(function () { ${code}\n})`;
  // The comma lets the expression begin on a later line, and leaves a closing semicolon harmless.
  return `(function (t) { return 0${hasCode(code) ? ',' : ''} ${code}\n})`;
}

function hasCode(text: string): boolean {
  return text.replace(/\/\/.*|\/\*[\s\S]*?(\*\/|$)/g, '').trim() !== '';
}
