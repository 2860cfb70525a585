import { fail, type Place } from '../problems.js';

/** Jinja source, and where it starts. */
export interface Template extends Place {
  readonly text: string;
}

export interface Token {
  readonly kind: 'name' | 'string' | 'number' | 'symbol' | 'group';
  /** For a group, its opening bracket. */
  readonly text: string;
  readonly line: number;
  /** What a group's brackets hold. */
  readonly inner: readonly Token[];
}

export interface Tag {
  readonly kind: 'print' | 'statement';
  readonly tokens: readonly Token[];
  readonly line: number;
  readonly lastLine: number;
  readonly trimsBefore: boolean;
  readonly trimsAfter: boolean;
}

/** Text stands for everything that passes through as it is, comments and raw blocks included. */
export type Piece = Tag | { readonly kind: 'text'; readonly text: string };

export const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

const TEXT =
  /(?:[^{]+|\{(?![{%#])|\{#[^]*?#\}|\{%[-+]?\s*raw\s*[-+]?%\}[^]*?\{%[-+]?\s*endraw\s*[-+]?%\})+/y;
const OPENER = /\{[{%][-+]?/y;
const TAG_ENDS = { print: /[-+]?\}\}/y, statement: /[-+]?%\}/y };
const SPACE = /\s+/y;
const TOKENS = [
  ['name', /[\p{L}_][\p{L}\p{N}_]*/uy],
  ['string', /'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"/y],
  ['number', /\d\w*(?:\.\d\w*)?(?:(?<=e)[-+]\d+)?/iy],
  ['group', /[([{]/y],
  ['symbol', /[=!<>]=|\*\*|\/\/|[-+*/%~|.,:=<>]/y],
] as const;

/** Cuts a template into text and tags, and each tag into tokens nested by their brackets. */
export function scan({ text, file, line: firstLine = 1 }: Template): Piece[] {
  let offset = 0;
  let line = firstLine;

  function take(pattern: RegExp): string | undefined {
    pattern.lastIndex = offset;
    const taken = pattern.exec(text)?.[0];
    offset += taken?.length ?? 0;
    if (taken?.includes('\n')) line += taken.split('\n').length - 1;
    return taken;
  }

  function tokensUntil(takeEnd: () => boolean, opener: string): Token[] {
    const opened = { file, line };
    const tokens: Token[] = [];
    for (take(SPACE); !takeEnd(); take(SPACE)) {
      const token = nextToken();
      if (token !== undefined) tokens.push(token);
      else if (/^[)\]}]?$/.test(text.charAt(offset))) fail(opened, `'${opener}' is not closed.`);
      else if (/['"]/.test(text.charAt(offset)))
        fail(opened, `a quote in '${opener}' is not closed.`);
      else fail({ file, line }, `unexpected ${text.charAt(offset)} after '${opener}'.`);
    }
    return tokens;
  }

  function nextToken(): Token | undefined {
    const start = line;
    for (const [kind, pattern] of TOKENS) {
      const taken = take(pattern);
      if (taken === undefined) continue;
      const takeCloser = () => text[offset] === CLOSERS[taken] && ++offset > 0;
      const inner = kind === 'group' ? tokensUntil(takeCloser, taken) : [];
      return { kind, text: taken, line: start, inner };
    }
    return undefined;
  }

  function nextTag(): Tag {
    const start = line;
    const opener = take(OPENER) ?? fail({ file, line }, "'{#' is not closed.");
    const kind = opener.startsWith('{{') ? 'print' : 'statement';
    let closer: string | undefined;
    const tokens = tokensUntil(() => (closer = take(TAG_ENDS[kind])) !== undefined, opener);
    const [trimsBefore, trimsAfter] = [opener.endsWith('-'), closer?.startsWith('-') === true];
    return { kind, tokens, line: start, lastLine: line, trimsBefore, trimsAfter };
  }

  const pieces: Piece[] = [];
  while (offset < text.length) {
    const plain = take(TEXT);
    pieces.push(plain === undefined ? nextTag() : { kind: 'text', text: plain });
  }
  return pieces;
}

/** A statement's first word, such as `if`; '' for any other piece. */
export function keywordOf(piece: Piece): string {
  return piece.kind === 'statement' ? (piece.tokens[0]?.text ?? '') : '';
}
