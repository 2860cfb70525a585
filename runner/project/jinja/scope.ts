import { didYouMean } from '../../../common/suggest.js';
import { fail, notSupported, type Place } from '../problems.js';
import { isMapping } from '../yaml/field.js';

export interface Call {
  readonly name: string;
  readonly args: readonly unknown[];
  readonly keywords: Readonly<Record<string, unknown>>;
  readonly at: Place;
}

export type HostFunction = (call: Call, scope: Scope) => unknown;

/** What the host offers a template. A function's name may have one dot, as in `config.get`. */
export interface Scope {
  readonly values: Readonly<Record<string, unknown>>;
  readonly functions: Readonly<Record<string, HostFunction>>;
}

/** Names in dbt's context that ours lacks. */
const LACKING = new Set(
  (
    'adapter api builtins context dbt dbt_version debug flags fromyaml graph invocation_args_dict ' +
    'invocation_id is_incremental kwargs load_relation load_result local_md5 model modules ' +
    'render run_query run_started_at selected_resources set set_strict should_full_refresh ' +
    'statement toyaml varargs zip zip_strict'
  ).split(' '),
);

export function extend(scope: Scope, { values, functions }: Partial<Scope>): Scope {
  return {
    values: { ...scope.values, ...values },
    functions: { ...scope.functions, ...functions },
  };
}

/** The value at a path such as `target.name`, boxed, since the value itself may be undefined. */
export function lookUp(scope: Scope, path: string): { value: unknown } | undefined {
  let value: unknown = scope.values;
  for (const step of path.split('.')) {
    if (!isMapping(value) || !Object.hasOwn(value, step)) return undefined;
    value = value[step];
  }
  return { value };
}

export function explainUnknown(path: string, scope: Scope, macros: Iterable<string>): string {
  const [root = '', member] = path.split('.');
  const values = Object.entries(scope.values).flatMap(([name, value]) => [
    name,
    ...Object.keys(isMapping(value) ? value : {}).map((key) => `${name}.${key}`),
  ]);
  const names = [...values, ...Object.keys(scope.functions), ...macros];
  if (names.includes(path)) {
    return `'${path}' is ${values.includes(path) ? 'not a function' : 'a function: call it'}.`;
  }
  // Between members, a long shared prefix would make any two look alike.
  const siblings = names.flatMap((name) =>
    name.startsWith(`${root}.`) ? name.slice(root.length + 1) : [],
  );
  const suggestion =
    member !== undefined && siblings.length > 0
      ? didYouMean(member, siblings)
      : didYouMean(path, names);
  if (LACKING.has(root) && (member === undefined || suggestion === '')) {
    return notSupported(`dbt's '${path}'`);
  }
  return `'${path}' is not defined.${suggestion}`;
}

/** A call's arguments by name, however they were passed. One that was left out has no key. */
export function bind<Name extends string>(
  { name, args, keywords, at }: Call,
  ...parameters: Name[]
): Partial<Record<Name, unknown>> {
  if (args.length > parameters.length) fail(at, `${name}() is given too many arguments.`);
  for (const key of Object.keys(keywords)) {
    if (parameters.some((parameter) => parameter === key)) continue;
    fail(at, `${name}() has no argument '${key}'.${didYouMean(key, parameters)}`);
  }
  const positional = Object.fromEntries(args.map((value, index) => [parameters[index], value]));
  return { ...positional, ...keywords };
}

export function nameArgument({ name, at }: Call, value: unknown): string {
  return typeof value === 'string' ? value : fail(at, `${name}() needs a name in quotes.`);
}
