export type DecimalMark = '.' | ',';

/** A number in the spelling that SQL accepts, with every digit kept. */
export interface Figure {
  readonly text: string;
  /** A currency or per cent sign, which dbt drops too; otherwise ''. */
  readonly unit: string;
}

const UNIT = /^\p{Sc}\s?|\s?[\p{Sc}%]$/u;
const NEGATIVE = /^-(.+)$|^(.+)-$|^\((.+)\)$/;
const FULL_WIDTH = /[\uff01-\uff5e]/g;
const LONGEST_NUMBER = 400;

/** Most cells need no work. */
const ALREADY_PLAIN: Record<DecimalMark, RegExp> = {
  '.': /^-?[1-9]\d*(\.\d*[1-9])?$/,
  ',': /^-?[1-9]\d*$/,
};
const NOTATIONS: Record<DecimalMark, RegExp> = {
  '.': notation('\\.', ','),
  ',': notation(',', '\\.'),
};

/** Groups have three digits; in India, all but the last have two. */
function notation(decimalMark: string, groupMark: string): RegExp {
  const grouped = `[1-9]\\d{0,2}(?:[${groupMark}\\s'’]\\d{3})+|[1-9]\\d?(?:${groupMark}\\d\\d)+${groupMark}\\d{3}`;
  return new RegExp(
    `^(?=${decimalMark}?\\d)(${grouped}|\\d*)(?:${decimalMark}(\\d+))?(?:e([+-]?\\d{1,3}))?$`,
    'i',
  );
}

/** Reads a number as people and spreadsheets write it, such as `-$1,234.50` or `(12,5 %)`. */
export function parseNumber(cell: string, decimalMark: DecimalMark): Figure | undefined {
  if (cell.length > LONGEST_NUMBER) return undefined;
  if (ALREADY_PLAIN[decimalMark].test(cell)) return { text: cell, unit: '' };
  let rest = cell.replace(FULL_WIDTH, (wide) => wide.normalize('NFKC')).replace('−', '-');
  const take = (pattern: RegExp): string => {
    const [found = '', ...inner] = pattern.exec(rest) ?? [];
    if (found !== '') rest = rest.replace(found, () => inner.join(''));
    return found.trim();
  };
  // The unit stands outside the sign, or inside it.
  const outerUnit = take(UNIT);
  const isNegative = take(NEGATIVE) !== '';
  if (!isNegative) take(/^\+/);
  const unit = outerUnit || take(UNIT);

  const [, whole, fraction = '', exponent = '0'] = NOTATIONS[decimalMark].exec(rest) ?? [];
  if (whole === undefined) return undefined;
  const magnitude = plainDecimal(whole.replace(/\D/g, ''), fraction, Number(exponent));
  return { text: isNegative && magnitude !== '0' ? `-${magnitude}` : magnitude, unit };
}

/** Moves the point by the exponent, on the digits themselves, so that nothing is rounded. */
function plainDecimal(whole: string, fraction: string, exponent: number): string {
  const point = whole.length + exponent;
  const digits = ('0'.repeat(Math.max(0, -point)) + whole + fraction).padEnd(point, '0');
  const before = digits.slice(0, Math.max(0, point)).replace(/^0+/, '') || '0';
  const after = digits.slice(Math.max(0, point)).replace(/0+$/, '');
  return after === '' ? before : `${before}.${after}`;
}

/** Digits that would be damaged as a number: 007, +4930123456, or a hash such as 123e45. */
export function isCode(cell: string): boolean {
  return /^-?0\d|^\+[\d ]{7,}$|^\d{2,}e\d+$/i.test(cell);
}

/** The narrowest type that holds all of these, or undefined if a number would lose whole digits. */
export function numberType(numbers: readonly string[]): 'integer' | 'float' | undefined {
  if (numbers.every(isInteger)) return 'integer';
  return numbers.every(fitsFloat) ? 'float' : undefined;
}

function isInteger(number: string): boolean {
  return !number.includes('.') && BigInt.asIntN(64, BigInt(number)) === BigInt(number);
}

function fitsFloat(number: string): boolean {
  const significantWhole = number.replace(/^-|\..*/g, '').replace(/0+$/, '');
  return significantWhole.length <= 15 && Number.isFinite(Number(number));
}
