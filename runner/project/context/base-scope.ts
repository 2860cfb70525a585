import type { Environment } from '../../../common/environment.js';
import { didYouMean } from '../../../common/suggest.js';
import type { Jinja } from '../jinja/jinja.js';
import { bind, type Call, nameArgument, type Scope } from '../jinja/scope.js';
import { fail } from '../problems.js';
import type { Vars } from '../vars.js';
import { hasJinja } from '../yaml/field.js';

interface Inputs {
  readonly jinja: Jinja;
  readonly env: Environment;
  readonly vars: Vars;
  readonly allowsSecrets?: boolean;
}

export function isSecretName(name: string): boolean {
  return name.toUpperCase().startsWith('DBT_ENV_SECRET_');
}

/** What Jinja can use in every file. */
export function baseScope({ jinja, env, vars, allowsSecrets = false }: Inputs): Scope {
  function projectVar(call: Call, scope: Scope): unknown {
    const given = bind(call, 'name', 'default');
    const name = nameArgument(call, given.name);
    const value = vars.get(name);
    if (typeof value === 'string' && hasJinja(value)) {
      return jinja.render({ ...call.at, text: value }, scope);
    }
    if (vars.has(name)) return value;
    if ('default' in given) return given.default;
    const advice = didYouMean(name, vars.keys()) || ' Set it under vars: or with --vars.';
    return fail(call.at, `the variable '${name}' is not set.${advice}`);
  }

  function envVar(call: Call): unknown {
    const given = bind(call, 'var', 'default');
    const name = nameArgument(call, given.var);
    if (isSecretName(name) && !allowsSecrets) {
      fail(call.at, `${name} is a secret, which only profiles.yml may read.`);
    }
    if (Object.hasOwn(env, name) && env[name] !== undefined) return env[name];
    if ('default' in given) return given.default;
    const suggestion = didYouMean(name, Object.keys(env));
    return fail(call.at, `the environment variable ${name} is not set.${suggestion}`);
  }

  return {
    values: {},
    functions: {
      var: projectVar,
      'var.has_var': (call) => vars.has(nameArgument(call, bind(call, 'name').name)),
      env_var: envVar,
    },
  };
}
