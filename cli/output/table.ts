import { createRequire } from 'node:module';
import type * as StringWidth from 'string-width';
import { printable } from '../../common/printable.js';

/** Aligned columns under a header. Columns of numbers are aligned to the right. */
export function formatTable(
  header: readonly string[],
  rows: readonly (readonly string[])[],
): string {
  const lines = [header, ...rows].map((cells) => cells.map(oneLine));
  const columns = header.map((_, i) => ({
    width: lines.reduce((widest, cells) => Math.max(widest, stringWidth(cells[i] ?? '')), 0),
    isNumeric:
      rows.length > 0 &&
      rows.every((cells) => /^(-?[\d,.]+(%|ms|[smhd])?|NULL|)$/.test(cells[i] ?? '')),
  }));
  const rule = columns.map(({ width }) => '─'.repeat(width));
  return lines
    .toSpliced(1, 0, rule)
    .map((cells) =>
      columns
        .map(({ width, isNumeric }, i) => {
          const cell = cells[i] ?? '';
          const padding = ' '.repeat(Math.max(0, width - stringWidth(cell)));
          return isNumeric ? padding + cell : cell + padding;
        })
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

/** The library takes 40 ms to load, and plain text does without it. */
function stringWidth(text: string): number {
  if (/^[ -~─]*$/.test(text)) return text.length;
  return (createRequire(import.meta.url)('string-width') as typeof StringWidth).default(text);
}

function oneLine(cell: string): string {
  return printable(cell).replaceAll('\n', '\\n').replaceAll('\t', '\\t');
}
