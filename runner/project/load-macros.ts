import { listFiles, readText } from './files.js';
import type { Macro } from './jinja/host.js';
import { findDefinitions } from './jinja/render.js';
import { notSupported, type Problems } from './problems.js';

/** dbt calls a macro with one of these names in place of its own. */
const OVERRIDES =
  /^(ref|source|config|(\w+__)?generate_(schema|alias|database)_name|(\w+__)?test_(unique|not_null|accepted_values|relationships))$/;

/** The macros under `paths`, by name. */
export function loadMacros(
  root: string,
  paths: readonly string[],
  packageName: string,
  problems: Problems,
): ReadonlyMap<string, Macro> {
  const macros = new Map<string, Macro>();
  for (const { file, ending } of listFiles(root, paths)) {
    if (ending !== '.sql') continue;
    const found = problems.attempt(() =>
      findDefinitions({ file, text: readText(root, file) }, packageName),
    );
    for (const macro of found ?? []) {
      const { keyword, name, line } = macro.definition;
      if (keyword === 'snapshot') problems.error({ file, line }, notSupported('a snapshot'));
      // Materialisations are written for dbt's adapters, and a generic test counts only when used.
      if (keyword !== 'macro') continue;
      const earlier = macros.get(name);
      if (earlier !== undefined) {
        const message = `macro '${name}' is already defined at ${earlier.home.file}:${earlier.definition.line}.`;
        problems.error({ file, line }, message);
      } else if (OVERRIDES.test(name)) {
        problems.error({ file, line }, notSupported(`overriding dbt's ${name}`));
      } else {
        macros.set(name, macro);
      }
    }
  }
  return macros;
}
