import { intArgument, table, taking, textArgument } from '../values/arguments.js';
import { itemsOf, Tuple } from '../values/collections.js';
import { pad } from '../values/format-spec.js';
import { slice } from '../values/slice.js';
import { checkLength, raise, type Value } from '../values/value.js';

const RANGE = ['sub', 'start', 'end'];
const length = (text: string) => Array.from(text).length;
const reversed = (text: string) => Array.from(text).reverse().join('');
const isLower = (text: string) => text === text.toLowerCase() && text !== text.toUpperCase();
const isUpper = (text: string) => text === text.toUpperCase() && text !== text.toLowerCase();
const titled = (text: string) => text.replace(/\p{L}+/gu, capitalize);
const matching = (pattern: RegExp) => taking<string>([], (text) => pattern.test(text));

export function capitalize(text: string): string {
  const [first = ''] = text;
  return first.toUpperCase() + text.slice(first.length).toLowerCase();
}

export function strip(text: string, characters: Value = null, left = true, right = true): string {
  const set = characters === null ? undefined : textArgument(characters);
  const isKept = (character: string) =>
    set === undefined ? character.trim() !== '' : !set.includes(character);
  const all = Array.from(text);
  const start = left ? all.findIndex(isKept) : 0;
  return start < 0
    ? ''
    : all.slice(start, right ? all.findLastIndex(isKept) + 1 : undefined).join('');
}

export function replace(text: string, old: string, fresh: string, count: number): string {
  const parts = old === '' ? ['', ...Array.from(text), ''] : text.split(old);
  const cut = count < 0 ? parts.length : count + 1;
  return [parts.slice(0, cut).join(fresh), ...parts.slice(cut)].join(old);
}

export function center(text: string, width: number, fill = ' '): string {
  // Python puts the odd space on the left when the width is odd.
  const isLeftHeavy = width % 2 === 1 && width > length(text) && length(text) % 2 === 0;
  return pad(isLeftHeavy ? fill + text : text, width, fill, '^');
}

export function splitLines(text: string, keepEnds = false): string[] {
  const lines = text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
  return keepEnds ? lines : lines.map((line) => line.replace(/[\r\n]+$/, ''));
}

function split(text: string, separator: string | null, most: number): string[] {
  if (separator === '') raise('the separator is empty.');
  const parts: string[] = [];
  let rest = separator === null ? text.trimStart() : text;
  while (parts.length !== most) {
    const at = separator === null ? rest.search(/\s/) : rest.indexOf(separator);
    if (at < 0) break;
    parts.push(rest.slice(0, at));
    rest = separator === null ? rest.slice(at).trimStart() : rest.slice(at + separator.length);
  }
  return separator === null && rest === '' ? parts : [...parts, rest];
}

function splitFromRight(text: string, separator: string | null, most: number): string[] {
  return split(reversed(text), separator && reversed(separator), most)
    .map(reversed)
    .reverse();
}

function splitting(how: typeof split) {
  return taking<string>(['sep', 'maxsplit'], (text, separator = null, most = -1n) =>
    how(text, separator === null ? null : textArgument(separator), intArgument(most)),
  );
}

function partitioning(how: typeof split) {
  return taking<string>(['sep'], (text, separator) => {
    const [before = '', after] = how(text, textArgument(separator), 1);
    if (after !== undefined) return new Tuple([before, textArgument(separator), after]);
    return new Tuple(how === split ? [text, '', ''] : ['', '', text]);
  });
}

function within(text: string, start: Value = null, end: Value = null): string {
  return start === null && end === null ? text : textArgument(slice(text, start, end));
}

function finding(method: 'indexOf' | 'lastIndexOf', mustFind: boolean) {
  return taking<string>(RANGE, (text, sub, start, end) => {
    const part = within(text, start, end);
    const at = part[method](textArgument(sub));
    if (at < 0) return mustFind ? raise(`'${textArgument(sub)}' is not in the text.`) : -1n;
    return BigInt(length(within(text, null, start ?? 0n)) + length(part.slice(0, at)));
  });
}

function bordering(method: 'startsWith' | 'endsWith') {
  return taking<string>(RANGE, (text, sub, start, end) =>
    (sub instanceof Tuple ? sub.values : [sub]).some((one) =>
      within(text, start, end)[method](textArgument(one)),
    ),
  );
}

function padding(how: (text: string, width: number, fill: string) => string) {
  return taking<string>(['width', 'fillchar'], (text, width, fill = ' ') =>
    how(text, intArgument(width), textArgument(fill)),
  );
}

export const STRING_METHODS = table<string>({
  lower: taking([], (text) => text.toLowerCase()),
  casefold: taking([], (text) => text.toUpperCase().toLowerCase()),
  upper: taking([], (text) => text.toUpperCase()),
  capitalize: taking([], capitalize),
  title: taking([], titled),
  swapcase: taking([], (text) =>
    text.replace(/./gu, (one) => (isLower(one) ? one.toUpperCase() : one.toLowerCase())),
  ),
  strip: taking(['chars'], (text, chars) => strip(text, chars)),
  lstrip: taking(['chars'], (text, chars) => strip(text, chars, true, false)),
  rstrip: taking(['chars'], (text, chars) => strip(text, chars, false, true)),
  removeprefix: taking(['prefix'], (text, given) => {
    const prefix = textArgument(given);
    return text.startsWith(prefix) ? text.slice(prefix.length) : text;
  }),
  removesuffix: taking(['suffix'], (text, given) => {
    const suffix = textArgument(given);
    return text.endsWith(suffix) ? text.slice(0, text.length - suffix.length) : text;
  }),
  replace: taking(['old', 'new', 'count'], (text, old, fresh, count = -1n) =>
    replace(text, textArgument(old), textArgument(fresh), intArgument(count)),
  ),
  split: splitting(split),
  rsplit: splitting(splitFromRight),
  partition: partitioning(split),
  rpartition: partitioning(splitFromRight),
  splitlines: taking(['keepends'], (text, keepEnds) => splitLines(text, Boolean(keepEnds))),
  join: taking(['iterable'], (text, items = null) => itemsOf(items).map(textArgument).join(text)),
  startswith: bordering('startsWith'),
  endswith: bordering('endsWith'),
  find: finding('indexOf', false),
  rfind: finding('lastIndexOf', false),
  index: finding('indexOf', true),
  rindex: finding('lastIndexOf', true),
  count: taking(RANGE, (text, sub, start, end) => {
    const part = within(text, start, end);
    return BigInt(sub === '' ? length(part) + 1 : part.split(textArgument(sub)).length - 1);
  }),
  ljust: padding((text, width, fill) => pad(text, width, fill, '<')),
  rjust: padding((text, width, fill) => pad(text, width, fill, '>')),
  center: padding(center),
  zfill: taking(['width'], (text, width) => {
    const zeros = '0'.repeat(Math.max(0, checkLength(intArgument(width)) - length(text)));
    return text.replace(/^[-+]?/, (sign) => sign + zeros);
  }),
  islower: taking([], isLower),
  isupper: taking([], isUpper),
  istitle: taking([], (text) => text === titled(text) && text !== text.toLowerCase()),
  isalpha: matching(/^\p{L}+$/u),
  isalnum: matching(/^[\p{L}\p{N}]+$/u),
  isdigit: matching(/^\p{Nd}+$/u),
  isdecimal: matching(/^\p{Nd}+$/u),
  isnumeric: matching(/^\p{N}+$/u),
  isspace: matching(/^\s+$/),
  isascii: matching(/^\p{ASCII}*$/u),
  isidentifier: matching(/^[\p{L}_][\p{L}\p{Nd}_]*$/u),
});
