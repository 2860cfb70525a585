import { didYouMean } from '../../../common/suggest.js';
import type { Target } from '../../../warehouse/target.js';
import { pythonText } from '../jinja/python.js';
import { bind, type Call, extend, nameArgument, type Scope } from '../jinja/scope.js';
import { fail, notSupported } from '../problems.js';

interface Inputs {
  readonly packageName: string;
  readonly target: Target;
  readonly macros: ReadonlySet<string>;
}

/** Adds what Jinja can use once the project and its target are known. */
export function projectScope(base: Scope, { packageName, target, macros }: Inputs): Scope {
  function dispatch(call: Call): string {
    const given = bind(call, 'macro_name', 'macro_namespace');
    const name = nameArgument(call, given.macro_name);
    const namespace = pythonText(given.macro_namespace ?? packageName);
    if (namespace !== packageName) {
      const feature = notSupported(`dispatch to the package '${namespace}'`);
      fail(call.at, feature + didYouMean(namespace, [packageName]));
    }
    const [own, fallback] = [`${target.type}__${name}`, `default__${name}`];
    const dispatchable = [...macros].flatMap((macro) => /^.+?__(.+)/.exec(macro)?.[1] ?? []);
    const others = dispatchable.filter((other) => other !== name);
    return (
      [own, fallback].find((macro) => macros.has(macro)) ??
      fail(call.at, `there is no macro '${own}' or '${fallback}'.${didYouMean(name, others)}`)
    );
  }

  // Listed one by one, since the rest of a target may hold credentials.
  const { name, type, database, schema, threads, path } = target;
  return extend(base, {
    values: {
      project_name: packageName,
      target: { name, target_name: name, type, database, schema, threads, path },
    },
    functions: {
      'adapter.dispatch': dispatch,
      'adapter.type': () => type,
      'exceptions.raise_compiler_error': (call) => fail(call.at, pythonText(bind(call, 'msg').msg)),
    },
  });
}
