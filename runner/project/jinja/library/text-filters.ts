import { type Builtin, intArgument, taking, textArgument } from '../values/arguments.js';
import { Dict, entriesOf, isTrue, itemsIfAny, Tuple } from '../values/collections.js';
import { operate } from '../values/operators.js';
import { repr, toText } from '../values/text.js';
import type { Value } from '../values/value.js';
import { toJson, unicodeEscape } from './json.js';
import { capitalize, center, replace, splitLines, strip } from './string-methods.js';

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&#34;',
  "'": '&#39;',
};

const onText = (change: (text: string) => Value) => taking([], (value) => change(toText(value)));
const escape = onText((text) => text.replace(/[&<>"']/g, (found) => ENTITIES[found] ?? found));
const margin = (width: Value) =>
  typeof width === 'string' ? width : toText(operate('*', ' ', width));

function percentEncode(value: Value): string {
  const hex = (byte: number) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;
  return toText(value).replace(/[^\w.~-]+/g, (run) => Array.from(Buffer.from(run), hex).join(''));
}

function wrap(line: string, width: number, breaksWords: boolean): string[] {
  const lines = [''];
  for (let chunk of line.match(/\s+|\S+/g) ?? []) {
    for (;;) {
      const current = lines.pop() ?? '';
      const room = width - current.length;
      if (current === '' && lines.length > 0) chunk = chunk.trim();
      if (chunk.length <= room || (current === '' && !breaksWords)) {
        lines.push(current + chunk);
        break;
      }
      const taken = breaksWords && chunk.length > width ? room : 0;
      lines.push(current + chunk.slice(0, taken), '');
      chunk = chunk.slice(taken);
    }
  }
  return lines.map((one) => one.trimEnd()).filter((one) => one !== '');
}

export const TEXT_FILTERS: Record<string, Builtin> = {
  string: onText((text) => text),
  safe: onText((text) => text),
  lower: onText((text) => text.toLowerCase()),
  upper: onText((text) => text.toUpperCase()),
  capitalize: onText(capitalize),
  title: onText((text) => text.replace(/[^-\s({[<]+/g, capitalize)),
  wordcount: onText((text) => BigInt(text.match(/[\p{L}\p{N}_]+/gu)?.length ?? 0)),
  striptags: onText((text) =>
    text
      .replace(/<!--[^]*?-->|<[^>]*>/g, '')
      .replace(/\s+/g, ' ')
      .trim(),
  ),
  escape,
  e: escape,
  forceescape: escape,
  pprint: taking([], repr),
  trim: taking(['chars'], (value, chars) => strip(toText(value), chars)),
  center: taking(['width'], (value, width = 80n) => center(toText(value), intArgument(width))),
  replace: taking(['old', 'new', 'count'], (value, old, fresh, count) => {
    const [from, to] = [old, fresh].map((one) => (one === undefined ? one : toText(one)));
    return replace(toText(value), textArgument(from), textArgument(to), intArgument(count ?? -1n));
  }),
  format: (value, { args, keywords }) =>
    operate('%', toText(value), keywords.size > 0 ? new Dict(keywords) : new Tuple(args)),
  indent: taking(['width', 'first', 'blank'], (value, width = 4n, first = false, blank = false) => {
    const isIndented = (line: string, index: number) =>
      index === 0 ? isTrue(first) : line !== '' || isTrue(blank);
    return splitLines(`${toText(value)}\n`)
      .map((line, index) => (isIndented(line, index) ? margin(width) + line : line))
      .join('\n');
  }),
  truncate: taking(
    ['length', 'killwords', 'end', 'leeway'],
    (value, length = 255n, killsWords = false, end = '...', leeway) => {
      const characters = Array.from(toText(value));
      if (characters.length <= intArgument(length) + intArgument(leeway ?? 5n)) return value;
      const kept = characters.slice(0, intArgument(length) - toText(end).length).join('');
      return (isTrue(killsWords) ? kept : kept.replace(/ [^ ]*$/, '')) + toText(end);
    },
  ),
  wordwrap: taking(
    ['width', 'break_long_words', 'wrapstring'],
    (value, width = 79n, breaks = true, given) => {
      const [columns, newline] = [Math.max(1, intArgument(width)), textArgument(given ?? '\n')];
      return splitLines(toText(value))
        .map((line) => wrap(line, columns, isTrue(breaks)).join(newline))
        .join(newline);
    },
  ),
  urlencode: taking([], (value) => {
    if (typeof value === 'string' || !itemsIfAny(value))
      return percentEncode(value).replaceAll('%2F', '/');
    const pairs = entriesOf(value).map((pair) => pair.map(percentEncode).join('='));
    return pairs.join('&').replaceAll('%20', '+');
  }),
  tojson: taking(['indent'], (value, indent = null) => {
    const layout = { sortKeys: true, indent: indent === null ? undefined : margin(indent) };
    return toJson(value, layout).replace(/[<>&']/g, unicodeEscape);
  }),
};
