import { ProjectError } from '../../../common/errors.js';
import { parseRelation } from '../relations.js';
import { fail, type Place } from '../problems.js';
import { isMapping } from '../yaml/field.js';
import { type Callback, Engine } from './engine.js';
import { FILTERS } from './filters.js';
import { type Library, lowerMacro, lowerTemplate } from './lower.js';
import type { Macro } from './macros.js';
import { pythonText } from './python.js';
import type { Template } from './scan.js';
import { explainUnknown, extend, lookUp, type Scope } from './scope.js';

/** One render in progress. */
interface Frame {
  readonly scope: Scope;
  /** What `return()` was given, until the macro's caller takes it. */
  returned?: { readonly value: unknown } | undefined;
}

const DEEPEST_NESTING = 8;
const NO_MACROS: Library = { packageName: '', macros: new Set(), warn: () => {} };

/** dbt's dialect of Jinja. Every failure is a ProjectError with a file and line. */
export class Jinja {
  readonly #library: Library;
  readonly #macroCode: { readonly macro: Macro; readonly code: string }[] = [];
  readonly #lowered = new WeakMap<Template, string>();
  /** A render inside a render, as of a variable that holds Jinja, needs an engine of its own. */
  readonly #engines: Engine[] = [];
  readonly #frames: Frame[] = [];

  /** The library names every macro that will be defined, since each may call any other. */
  constructor(library: Library = NO_MACROS) {
    this.#library = library;
  }

  get macros(): ReadonlySet<string> {
    return this.#library.macros;
  }

  define(macro: Macro): void {
    const code = lowerMacro(macro, this.#library);
    this.#engineAt(0).add(macro.name, code, macro.file);
    this.#macroCode.push({ macro, code });
  }

  render(template: Template, scope: Scope): string {
    const { file, line } = template;
    if (this.#frames.length >= DEEPEST_NESTING) fail({ file, line }, 'a variable holds itself.');
    const code = this.#lowered.get(template) ?? lowerTemplate(template, this.#library);
    this.#lowered.set(template, code);
    const engine = this.#engineAt(this.#frames.length);
    this.#frames.push({ scope });
    try {
      return engine.render(code, file);
    } catch (error) {
      throw error instanceof ProjectError ? this.#blame(error, template) : error;
    } finally {
      this.#frames.pop();
    }
  }

  /** Like `render`, but a template that is one `{{ expression }}` keeps its value's type. */
  evaluate(template: Template, scope: Scope): unknown {
    const expression = /^\s*\{\{-?((?:(?!\{\{|\}\})[^])+?)-?\}\}\s*$/.exec(template.text)?.[1];
    if (expression === undefined) return this.render(template, scope);
    let result: unknown;
    this.render(
      // Printing it is what refuses an undefined value.
      { ...template, text: `{% set _kept = (${expression}) %}{{ _kept }}{% do _keep(_kept) %}` },
      extend(scope, { functions: { _keep: ({ args }) => void (result = args[0]) } }),
    );
    return result;
  }

  /** A fault in a macro is often its caller's, so the caller is named too. */
  #blame({ problems }: ProjectError, { file }: Template): ProjectError {
    return new ProjectError(
      problems.map((problem) =>
        problem.file === file
          ? problem
          : { ...problem, message: `${problem.message} (called from ${file})` },
      ),
    );
  }

  #engineAt(depth: number): Engine {
    let engine = this.#engines[depth];
    if (engine === undefined) {
      engine = this.#engines[depth] = new Engine(this.#primitives(depth), FILTERS);
      for (const { macro, code } of this.#macroCode) engine.add(macro.name, code, macro.file);
    }
    return engine;
  }

  /** The functions that lowered templates are written in. */
  #primitives(depth: number): Record<string, Callback> {
    const frame = () => this.#frames[depth] as Frame;
    const unknown = (path: string, at: Place, locals = '') => {
      const { packageName, macros } = this.#library;
      const prefix = path.startsWith(`${packageName}.`) ? `${packageName}.` : '';
      const names = [...(locals.match(/\S+/g) ?? []), ...[...macros].map((name) => prefix + name)];
      return fail(at, explainUnknown(path, frame().scope, names));
    };
    const place = (file: unknown, line: unknown) => ({ file: String(file), line: Number(line) });

    return {
      _has: (path) => lookUp(frame().scope, String(path)) !== undefined,
      _value: (path, file, line, locals = '') => {
        const found = lookUp(frame().scope, String(path));
        return found ? found.value : unknown(String(path), place(file, line), String(locals));
      },
      _call: (path, file, line, ...args) => {
        const [name, at, last] = [String(path), place(file, line), args.pop()];
        const { _keywords, ...keywords } = isMapping(last) ? last : {};
        if (name === 'return') {
          frame().returned = { value: args[0] };
          return '';
        }
        const { scope } = frame();
        const host = Object.hasOwn(scope.functions, name) ? scope.functions[name] : undefined;
        return host === undefined ? unknown(name, at) : host({ name, args, keywords, at }, scope);
      },
      _running: () => frame().returned === undefined,
      _result: (text) => {
        const { returned } = frame();
        frame().returned = undefined;
        return returned === undefined ? text : returned.value;
      },
      _relation: (text) =>
        parseRelation(String(text), lookUp(frame().scope, 'target.database')?.value),
      _python: pythonText,
    };
  }
}
