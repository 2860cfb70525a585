import { fail, notSupported, type Place } from '../problems.js';
import { keywordOf, type Piece, scan, type Template } from './scan.js';

export interface Macro extends Place {
  readonly name: string;
  /** From `{% macro %}` to `{% endmacro %}`. */
  readonly pieces: readonly Piece[];
}

/** Materialisations are written for dbt's adapters, and a generic test counts only when used. */
const SKIPPED_BLOCKS = ['materialization', 'test', 'docs'];

/** The macros that a file defines. As in dbt, what lies between them is not run. */
export function findMacros(template: Template): Macro[] {
  const pieces = scan(template);
  const macros: Macro[] = [];
  for (let start = 0; start < pieces.length; start++) {
    const piece = pieces[start];
    if (piece?.kind !== 'statement') continue;
    const at = { file: template.file, line: piece.line };
    const keyword = keywordOf(piece);
    if (keyword === 'snapshot') fail(at, notSupported('a snapshot'));
    if (keyword !== 'macro' && !SKIPPED_BLOCKS.includes(keyword)) continue;

    const end = endOfBlock(pieces, start, keyword);
    if (end === undefined) fail(at, `'{% ${keyword} %}' has no '{% end${keyword} %}'.`);
    const name = piece.tokens[1]?.text ?? fail(at, `'{% ${keyword} %}' needs a name.`);
    if (keyword === 'macro') macros.push({ ...at, name, pieces: pieces.slice(start, end + 1) });
    start = end;
  }
  return macros;
}

function endOfBlock(pieces: readonly Piece[], start: number, keyword: string): number | undefined {
  let depth = 0;
  for (const [index, piece] of pieces.slice(start).entries()) {
    if (keywordOf(piece) === keyword) depth++;
    if (keywordOf(piece) === `end${keyword}` && --depth === 0) return start + index;
  }
  return undefined;
}
