import { createRequire } from 'node:module';
import type * as MiniJinja from 'minijinja-js';
import { messageOf } from '../../../common/errors.js';
import { fail, notSupported, type Place } from '../problems.js';

// Importing would have Node parse the CommonJS file a second time, to find its exports.
const { Environment } = createRequire(import.meta.url)('minijinja-js') as typeof MiniJinja;

export type Callback = (...args: unknown[]) => unknown;

const MAIN = '<main>';

/**
 * minijinja, with its sharp edges covered. An exception that crosses into WebAssembly corrupts the
 * engine, so the first one from a callback is held until the render ends. A callback cannot use
 * the engine that called it.
 */
export class Engine {
  readonly #environment = new Environment();
  readonly #files = new Map<string, string>();
  #held: { readonly error: unknown } | undefined;

  constructor(functions: Record<string, Callback>, filters: Record<string, Callback>) {
    this.#environment.enablePyCompat();
    this.#environment.keepTrailingNewline = true;
    // The binding's own spelling. Printing an undefined value fails; testing it does not.
    this.#environment.undefinedBehavior = 'semi_strct';
    for (const [name, callback] of Object.entries(functions)) {
      this.#environment.addGlobal(name, this.#guarded(callback));
    }
    for (const [name, callback] of Object.entries(filters)) {
      this.#environment.addFilter(name, this.#guarded(callback));
    }
  }

  add(name: string, code: string, file: string): void {
    this.#files.set(name, file);
    this.#run(file, () => this.#environment.addTemplate(name, code));
  }

  render(code: string, file: string): string {
    return this.#run(file, () => this.#environment.renderNamedStr(MAIN, code, {}));
  }

  #run<T>(file: string, task: () => T): T {
    let result: T;
    try {
      result = task();
    } catch (error) {
      this.#throwHeld();
      this.#explain(error, file);
    }
    this.#throwHeld();
    return result;
  }

  #throwHeld(): void {
    const held = this.#held;
    this.#held = undefined;
    if (held !== undefined) throw held.error;
  }

  #guarded(callback: Callback): Callback {
    return (...args) => {
      try {
        return this.#held === undefined ? callback(...args.map(toPlain)) : undefined;
      } catch (error) {
        this.#held = { error };
        return undefined;
      }
    };
  }

  #explain(error: unknown, file: string): never {
    const [, cause = messageOf(error), name = MAIN, line] =
      /^([^]*?) \(in (\S+):(\d+)\)/.exec(messageOf(error)) ?? [];
    const at: Place = { file: this.#files.get(name) ?? file, ...(line && { line: Number(line) }) };
    fail(at, reword(cause));
  }
}

function reword(cause: string): string {
  const mutator = /no method named (append|extend|insert|pop|remove|update)$/.exec(cause)?.[1];
  if (mutator !== undefined) return notSupported(`changing a list or dict with ${mutator}()`);
  if (cause === 'undefined value') return 'a variable, key or argument used here is not defined.';
  return `${cause.replace(/^(invalid operation|unknown (method|filter|test)): /, '')}.`;
}

/** The engine hands dicts over as Maps, but takes them back only as objects. */
function toPlain(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(toPlain);
  if (!(value instanceof Map)) return value;
  return Object.fromEntries([...value].map(([key, item]) => [key, toPlain(item)]));
}
