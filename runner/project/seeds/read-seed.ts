import { readFile, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { messageOf, ProjectError } from '../../../common/errors.js';
import { counted } from '../../../common/printable.js';
import { decodeText } from '../../../common/text.js';
import type { SeedData } from '../../../warehouse/seed.js';
import type { Seed } from '../graph.js';
import { typeColumns } from './columns.js';
import { Fault } from './fault.js';
import { splitRows } from './rows.js';
import { findTable } from './table.js';

/** A seed is held in memory whole. Larger data belongs in a source table. */
const MAX_MEGABYTES = 10;
const MAX_LINES = 250_000;
const TOO_LARGE_FIX = 'Load it into a table of its own, and declare that as a source.';

const NOT_CSV: readonly (readonly [RegExp, string])[] = [
  [/^(504b0304|d0cf11e0)/, 'the file is a workbook or a zip archive. Save its table as CSV.'],
  [/^1f8b/, 'the file is compressed with gzip. Unpack it.'],
];

/** Reads a seed's CSV file. What it cannot read for certain is a ProjectError, never a guess. */
export async function readSeed(root: string, { file, options }: Seed): Promise<SeedData> {
  try {
    const text = decodeText(await readBytes(resolve(root, file)), file);
    checkLineCount(text);
    const { rows, delimiter } = splitRows(text, options.delimiter);
    return typeColumns(findTable(rows, delimiter), {
      columnTypes: options.columnTypes,
      // Semicolons and tabs that nobody declared may come from a spreadsheet in any locale.
      trustsDecimalPoint: delimiter === ',' || options.delimiter !== undefined,
    });
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    throw new ProjectError([{ file, line: error.line, message: error.message }]);
  }
}

async function readBytes(path: string): Promise<Buffer> {
  const { size } = await stat(path).catch(unreadable);
  if (size > MAX_MEGABYTES * 1e6) {
    throw new Fault(
      `the file is ${Math.ceil(size / 1e6)} MB, and a seed may be ${MAX_MEGABYTES} MB at most. ` +
        TOO_LARGE_FIX,
    );
  }
  const bytes = await readFile(path).catch(unreadable);
  const [, otherFormat] = NOT_CSV.find(([mark]) => mark.test(bytes.toString('hex', 0, 4))) ?? [];
  if (otherFormat) throw new Fault(otherFormat);
  return bytes;
}

function checkLineCount(text: string): void {
  if (text.trimEnd().split(/\r\n?|\n/, MAX_LINES + 1).length <= MAX_LINES) return;
  throw new Fault(`a seed may have ${counted(MAX_LINES, 'line')} at most. ${TOO_LARGE_FIX}`);
}

function unreadable(error: unknown): never {
  throw new Fault(`the file cannot be read: ${messageOf(error)}`);
}
