import type { Quoting } from '../../../warehouse/target.js';
import type { Field } from '../yaml/field.js';

const PARTS = ['database', 'schema', 'identifier'] as const;

/** Merges `quoting` settings, from the weakest to the strongest. */
export function readQuoting(settings: readonly Field[]): Quoting {
  const quoting: Partial<Record<keyof Quoting, boolean>> = {};
  for (const setting of settings) {
    setting.checkKeys({ known: PARTS, harmless: ['column', 'snowflake_ignore_case'] });
    for (const part of PARTS) {
      const isQuoted = setting.get(part).boolean();
      if (isQuoted !== undefined) quoting[part] = isQuoted;
    }
  }
  return quoting;
}
