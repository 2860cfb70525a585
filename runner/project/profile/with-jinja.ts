import type { ProjectOptions } from '../options.js';
import type { Problems } from '../problems.js';
import { commandLineVars } from '../vars.js';
import { type Field, hasJinja } from '../yaml/field.js';

/** The field, ready to render with `var` and `env_var`. Jinja is loaded only if it holds any. */
export async function withJinja(
  field: Field,
  { env, vars }: ProjectOptions,
  problems: Problems,
): Promise<Field> {
  if (!hasJinja(JSON.stringify(field.raw ?? ''))) return field;
  const { profileRenderer } = await import('./profile-renderer.js');
  return field.renderedWith(profileRenderer(env, commandLineVars(vars, problems)));
}
