import { fail } from '../../problems.js';
import type { Template } from './ast.js';

export interface Token {
  /** A tag's `{{`, `{%`, `}}` and `%}` are symbols. */
  readonly kind: 'text' | 'name' | 'string' | 'number' | 'symbol' | 'end';
  readonly text: string;
  readonly line: number;
}

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
const OPENER = /\{[{%#][-+]?/g;
const RAW = /\s*raw\s*[-+]?%\}/y;
const END_RAW = /\{%[-+]?\s*endraw\s*[-+]?%\}/g;
const END_COMMENT = /-?#\}/g;
const END_PRINT = /-?\}\}/y;
const END_STATEMENT = /[-+]?%\}/y;
const SPACE = /\s+/y;
const TOKENS = [
  ['symbol', /[=!<>]=|\*\*|\/\/|[-+*/%~|.,:=<>()[\]{}]/y],
  ['string', /'[^'\\]*(?:\\[^][^'\\]*)*'|"[^"\\]*(?:\\[^][^"\\]*)*"/y],
  [
    'number',
    /0x[\da-f]+|0o[0-7]+|0b[01]+|(?<=\.)\d+|\d+(?:_\d+)*(?:\.\d+(?:_\d+)*)?(?:e[-+]?\d+)?/iy,
  ],
  ['name', /[A-Za-z_]\w*(?![\w\x80-\uffff])/y],
  // Apart, since Unicode's tables take milliseconds to compile.
  ['name', /[\p{L}_][\p{L}\p{M}\p{N}_]*/uy],
] as const;

/** Cuts a template into tokens. Comments, raw blocks and whitespace control end here. */
export function tokenize({ text: written, file, line: firstLine = 1 }: Template): Token[] {
  const source = written.replace(/\r\n?/g, '\n').replace(/\n$/, '');
  const tokens: Token[] = [];
  let [offset, line] = [0, firstLine];

  function advance(length: number): string {
    const text = source.slice(offset, (offset += length));
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) line++;
    return text;
  }

  function find(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = offset;
    return pattern.exec(source);
  }

  function take(pattern: RegExp): string | undefined {
    const match = find(pattern);
    return match === null ? undefined : advance(match[0].length);
  }

  /** Reads the text before the next `delimiter`, and then the delimiter, if there is one. */
  function textUntil(delimiter: RegExp): string | undefined {
    const [match, start] = [find(delimiter), line];
    const all = advance((match?.index ?? source.length) - offset);
    const text = match?.[0][2] === '-' ? all.trimEnd() : all;
    if (text !== '') tokens.push({ kind: 'text', text, line: start });
    return match === null ? undefined : advance(match[0].length);
  }

  function trimAfter(closer: string): void {
    if (closer.at(-3) === '-') take(SPACE);
  }

  function word(): Token {
    const start = line;
    for (const [kind, pattern] of TOKENS) {
      const text = take(pattern);
      if (text !== undefined) return { kind, text, line: start };
    }
    const [character = ''] = source.slice(offset, offset + 2);
    const cause = `'"`.includes(character) ? 'a quote is not closed' : `unexpected '${character}'`;
    return fail({ file, line }, `syntax error: ${cause}.`);
  }

  function notClosed({ text, line: start }: Pick<Token, 'text' | 'line'>): never {
    fail({ file, line: start }, `'${text}' is not closed.`);
  }

  function tag(opener: Token): string {
    tokens.push(opener);
    const brackets: Token[] = [];
    for (;;) {
      take(SPACE);
      const open = brackets.at(-1);
      if (offset >= source.length) notClosed(open ?? opener);
      const closer = open ? undefined : take(opener.text === '{{' ? END_PRINT : END_STATEMENT);
      if (closer !== undefined) {
        tokens.push({ kind: 'symbol', text: closer.slice(-2), line });
        return closer;
      }
      const token = word();
      tokens.push(token);
      if (token.kind !== 'symbol') continue;
      if (token.text in CLOSERS) brackets.push(token);
      else if (open && ')]}'.includes(token.text)) {
        if (CLOSERS[open.text] !== token.text) notClosed(open);
        brackets.pop();
      }
    }
  }

  for (let found = textUntil(OPENER); found !== undefined; found = textUntil(OPENER)) {
    const opener: Token = { kind: 'symbol', text: found.slice(0, 2), line };
    const raw = opener.text === '{%' ? take(RAW) : undefined;
    if (raw !== undefined) {
      trimAfter(raw);
      trimAfter(textUntil(END_RAW) ?? notClosed({ ...opener, text: '{% raw %}' }));
    } else if (opener.text === '{#') {
      const end = find(END_COMMENT) ?? notClosed(opener);
      trimAfter(advance(end.index + end[0].length - offset));
    } else {
      trimAfter(tag(opener));
    }
  }
  tokens.push({ kind: 'end', text: '', line });
  return tokens;
}
