import type { Problems } from './problems.js';
import { type Field, isMapping } from './yaml/field.js';
import { parseYaml } from './yaml/parse-yaml.js';

export type Vars = ReadonlyMap<string, unknown>;

export function commandLineVars(text: string | undefined, problems: Problems): Vars {
  if (text === undefined) return new Map();
  const vars = parseYaml(text, '--vars', problems);
  if (!vars.isSet || isMapping(vars.raw)) return toVars(vars);
  vars.reject("expected a YAML mapping, with a space after each colon: '{name: value}'.");
  return new Map();
}

/** The `vars:` of dbt_project.yml. Those under the package's own name win. */
export function projectVars(vars: Field, packageName: string): Vars {
  const scoped = vars.get(packageName);
  return new Map([...toVars(vars), ...(isMapping(scoped.raw) ? toVars(scoped) : [])]);
}

function toVars(mapping: Field): Vars {
  return new Map(mapping.entries().map(({ key, raw }) => [key, raw]));
}
