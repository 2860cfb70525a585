import { listFiles, readText } from './files.js';
import { Jinja } from './jinja/jinja.js';
import { findMacros, type Macro } from './jinja/macros.js';
import { notSupported, type Problems } from './problems.js';

/** dbt calls a macro with one of these names in place of its own. */
const OVERRIDES =
  /^(ref|source|config|(\w+__)?generate_(schema|alias|database)_name|(\w+__)?test_(unique|not_null|accepted_values|relationships))$/;

/** A Jinja that knows the macros under `paths`. */
export function loadMacros(
  root: string,
  paths: readonly string[],
  packageName: string,
  problems: Problems,
): Jinja {
  const macros = new Map<string, Macro>();
  for (const { file, ending } of listFiles(root, paths)) {
    if (ending !== '.sql') continue;
    const found = problems.attempt(() => findMacros({ file, text: readText(root, file) }));
    for (const macro of found ?? []) {
      const { name, line } = macro;
      const earlier = macros.get(name);
      if (earlier !== undefined) {
        const message = `macro '${name}' is already defined at ${earlier.file}:${earlier.line}.`;
        problems.error({ file, line }, message);
      } else if (OVERRIDES.test(name)) {
        problems.error({ file, line }, notSupported(`overriding dbt's ${name}`));
      } else {
        macros.set(name, macro);
      }
    }
  }

  const jinja = new Jinja({
    packageName,
    macros: new Set(macros.keys()),
    warn: (at, message) => problems.warn(at, message),
  });
  for (const macro of macros.values()) problems.attempt(() => jinja.define(macro));
  return jinja;
}
