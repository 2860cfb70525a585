import type { Callback } from './engine.js';

/** dbt's filters for YAML values. Text that does not convert is left for its reader to refuse. */
export const FILTERS: Record<string, Callback> = {
  as_text: (value) => value,
  as_native: (value) => value,
  as_bool: (value) =>
    typeof value === 'string' && /^(true|false)$/i.test(value) ? /^t/i.test(value) : value,
  as_number: (value) =>
    typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value,
};
