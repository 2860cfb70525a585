import { readFileSync, readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { run } from '../../../cli/commands/export.js';
import type { Environment } from '../../../common/environment.js';
import type { ExportFlags } from '../../../publish/files/destination.js';
import { openShop } from '../../cli/shop.js';
import type { Files } from '../../support/folders.js';
import { inProcess } from '../../support/in-process.js';

/** A project whose database is held open, so that each export runs as a guest. */
export async function exportingShop(files: Files = {}, env: Environment = {}) {
  const shop = await openShop(files);
  const call = inProcess(shop.folder, env);
  const at = (path: string) => (path.includes('://') ? path : join(shop.folder, path));
  return {
    ...shop,
    at,
    exportTo: (name: string, to: string, flags: Partial<ExportFlags> = {}) =>
      call(run, name, { ...flags, to: at(to) }),
    read: (path: string) => readFileSync(at(path), 'utf8'),
    list: (path: string) =>
      readdirSync(at(path), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => relative(at(path), join(entry.parentPath, entry.name)))
        .sort(),
  };
}

/** One row of awkward values, and one of NULLs. */
export const AWKWARD = String.raw`
  select 9007199254740993 as big, 7::bigint as small, -99999999999999999999999999999::hugeint as huge,
    12345678901234567890.123456789::decimal(38, 9) as wide, -0.25::decimal(2, 2) as fraction,
    0.1::double as ratio, '-inf'::double as endless, 'nan'::double as undefined, true as flag,
    timestamp '2025-01-31 12:00:00.123456' as fine, timestamptz '2025-01-31 23:30:00-02' as zoned,
    date '2025-01-31' as day, '' as empty, e'a,"b"\n\tç😀' as text, '=1+1' as "=formula",
    '-5' as minus, [1, null, 9007199254740993] as list, [['x'], []] as nested,
    {'at': timestamp '2025-01-31', 'n': 5::hugeint} as struct, map {'k': 2::hugeint} as map,
    '\xAA'::blob as bytes, interval '-1 day' as span
  union all by name select null as big`;
