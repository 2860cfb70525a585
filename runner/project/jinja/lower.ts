import { didYouMean } from '../../../common/suggest.js';
import { fail, notSupported, type Place } from '../problems.js';
import { lowerCallBlock, lowerExpression, type Surroundings } from './lower-expression.js';
import type { Macro } from './macros.js';
import { keywordOf, type Piece, scan, type Tag, type Template, type Token } from './scan.js';

/** The macros that templates can call, and where doubts about them go. */
export interface Library {
  readonly packageName: string;
  readonly macros: ReadonlySet<string>;
  warn(at: Place, message: string): void;
}

interface Block {
  readonly keyword: string;
  readonly line: number;
  readonly locals: Set<string>;
}

const BLOCKS = ['if', 'for', 'macro', 'call', 'set', 'with', 'filter'];
const STATEMENTS = [...BLOCKS, ...BLOCKS.map((block) => `end${block}`), 'elif', 'else', 'do'];
const LACKING = ['snapshot', 'test', 'docs', 'materialization', 'break', 'continue'];

// The engine cannot leave a macro early. So each stretch of a template that has a `return()` runs
// only while nothing has been returned.
const GUARD = '{% if _running() %}';
const END_GUARD = '{% endif %}';

/** Rewrites dbt's Jinja as a template that minijinja runs, line for line. */
export function lowerTemplate(template: Template, library: Library): string {
  const lowering = new Lowering(scan(template), template.file, library);
  const code = lowering.code().join('');
  return blankLinesBefore(template) + lowering.importCode() + code;
}

/** A macro imports the others when it is called, so that they can call it in turn. */
export function lowerMacro(macro: Macro, library: Library): string {
  const lowering = new Lowering(macro.pieces, macro.file, library);
  const [opening = '', ...body] = lowering.code();
  const withImports = opening.replace(/%\}(?![^]*%\})/, () => `%}${lowering.importCode()}`);
  return blankLinesBefore(macro) + withImports + body.join('');
}

function blankLinesBefore({ line = 1 }: Place): string {
  return `{# ${'\n'.repeat(line - 1)} #}`;
}

class Lowering implements Surroundings {
  readonly packageName: string;
  readonly macros: ReadonlySet<string>;
  readonly imports = new Set<string>();
  readonly #blocks: Block[] = [];
  readonly #topLocals: Set<string>;
  readonly #returns: boolean;
  #line = 1;

  constructor(
    private readonly pieces: readonly Piece[],
    readonly file: string,
    private readonly library: Library,
  ) {
    this.packageName = library.packageName;
    this.macros = library.macros;
    const tags = pieces.filter((piece) => piece.kind !== 'text');
    const ownMacros = tags.filter((tag) => keywordOf(tag) === 'macro');
    this.#topLocals = new Set(ownMacros.flatMap(({ tokens }) => tokens[1]?.text ?? []));
    this.#returns = tags.some(({ tokens }) => mentionsReturn(tokens));
  }

  /** The code of each piece. */
  code(): string[] {
    const code = this.pieces.map((piece) =>
      piece.kind === 'text' ? piece.text : this.#tag(piece),
    );
    const open = this.#blocks.at(-1);
    if (open !== undefined) {
      this.#fail(open.line, `'{% ${open.keyword} %}' has no '{% end${open.keyword} %}'.`);
    }
    return code;
  }

  importCode(): string {
    return [...this.imports].map((name) => `{% from "${name}" import ${name} %}`).join('');
  }

  isLocal(name: string): boolean {
    return this.#topLocals.has(name) || this.#blocks.some(({ locals }) => locals.has(name));
  }

  locals(): string[] {
    return [...this.#topLocals, ...this.#blocks.flatMap(({ locals }) => [...locals])];
  }

  warn(line: number, message: string): void {
    this.library.warn({ file: this.file, line }, message);
  }

  advanceTo(line: number): string {
    const newlines = '\n'.repeat(Math.max(0, line - this.#line));
    this.#line += newlines.length;
    return newlines;
  }

  #tag(tag: Tag): string {
    this.#line = tag.line;
    const depth = this.#blocks.length;
    const wasGuarded = this.#isGuarded();
    let code = tag.kind === 'print' ? this.#print(tag) : this.#statement(tag);

    const keyword = keywordOf(tag);
    const opens = this.#blocks.length > depth;
    const closes = this.#blocks.length < depth;
    const branches = keyword === 'else' || keyword === 'elif';
    const returns = mentionsReturn(tag.tokens);
    if (returns && !wasGuarded) this.#fail(tag.line, 'return() is outside a macro.');
    if (wasGuarded && (closes || branches)) code = END_GUARD + code;
    if (keyword === 'endcall') code += '{{ _result("") }}';
    if (this.#isGuarded() && (opens || branches)) code += GUARD;
    else if (this.#isGuarded() && (closes || returns)) code += END_GUARD + GUARD;

    // Empty comments carry the whitespace control of the tag, however many it has become.
    const newlines = this.advanceTo(tag.lastLine);
    const after = tag.trimsAfter || newlines ? `{# ${newlines} ${tag.trimsAfter ? '-' : ''}#}` : '';
    return (tag.trimsBefore ? '{#- #}' : '') + code + after;
  }

  #isGuarded(): boolean {
    return this.#returns && this.#blocks.some(({ keyword }) => keyword === 'macro');
  }

  #print({ tokens, line }: Tag): string {
    if (tokens.length === 0) this.#fail(line, "'{{ }}' is empty.");
    const differs = '_it is sequence or _it is mapping or _it is boolean or _it is none';
    const value = lowerExpression(tokens, this);
    return `{% with _it = (${value}) %}{{ _python(_it) if ${differs} else _it }}{% endwith %}`;
  }

  #statement(tag: Tag): string {
    const keyword = keywordOf(tag);
    if (LACKING.includes(keyword)) this.#fail(tag.line, notSupported(`'{% ${keyword} %}' here`));
    if (!STATEMENTS.includes(keyword)) {
      this.#fail(tag.line, `unknown tag '${keyword}'.${didYouMean(keyword, STATEMENTS)}`);
    }
    // The engine's `do` takes only a bare call.
    const opener = keyword === 'do' ? 'set _ =' : keyword;
    return `{% ${opener} ${this.#operands(keyword, tag.tokens.slice(1), tag.line)} %}`;
  }

  /** Lowers what follows a statement's keyword, and keeps track of blocks and the names they bind. */
  #operands(keyword: string, tokens: readonly Token[], line: number): string {
    const expression = (part: readonly Token[]) => lowerExpression(part, this);
    const open = (names: readonly string[] = []) =>
      this.#blocks.push({ keyword, line, locals: new Set(names) });
    const upTo = (text: string) => {
      const index = tokens.findIndex((token) => token.text === text);
      return index < 0 ? tokens : tokens.slice(0, index);
    };

    switch (keyword) {
      case 'set': {
        const targets = upTo('=');
        const value = expression(tokens.slice(targets.length));
        const scope = this.#blocks.findLast((block) => block.keyword !== 'if');
        for (const name of namesIn(targets)) (scope?.locals ?? this.#topLocals).add(name);
        if (targets.length === tokens.length) open();
        return verbatim(targets) + value;
      }
      case 'for': {
        const targets = upTo('in');
        const source = expression(upTo('if').slice(targets.length));
        open(namesIn(targets));
        return verbatim(targets) + source + expression(tokens.slice(upTo('if').length));
      }
      case 'macro': {
        const parameters = tokens[1]?.inner ?? [];
        open(namesIn(parameters));
        return `${tokens[0]?.text}(${expression(parameters)})`;
      }
      case 'call': {
        const parameters = tokens.slice(0, tokens[0]?.kind === 'group' ? 1 : 0);
        const call = lowerCallBlock(tokens.slice(parameters.length), this);
        open(namesIn(parameters));
        return verbatim(parameters) + call;
      }
      case 'filter':
        open();
        return tokens[0]?.text + expression(tokens.slice(1));
      case 'if':
      case 'with': {
        const code = expression(tokens);
        open(keyword === 'with' ? namesIn(tokens) : []);
        return code;
      }
      default:
        if (keyword.startsWith('end')) this.#close(keyword, line);
        return expression(tokens);
    }
  }

  #close(keyword: string, line: number): void {
    const block = this.#blocks.pop() ?? this.#fail(line, `'{% ${keyword} %}' closes nothing.`);
    if (keyword === `end${block.keyword}`) return;
    this.#fail(
      line,
      `expected '{% end${block.keyword} %}' for line ${block.line}, not '{% ${keyword} %}'.`,
    );
  }

  #fail(line: number, message: string): never {
    fail({ file: this.file, line }, message);
  }
}

function mentionsReturn(tokens: readonly Token[]): boolean {
  return tokens.some(
    ({ text, inner }, index) =>
      (text === 'return' && tokens[index + 1]?.text === '(') || mentionsReturn(inner),
  );
}

/** The names that a list of targets or parameters binds. */
function namesIn(tokens: readonly Token[]): string[] {
  return tokens.flatMap(({ kind, text, inner }, index) => {
    if (index > 0 && tokens[index - 1]?.text !== ',') return [];
    return kind === 'name' ? text : namesIn(inner);
  });
}

function verbatim(tokens: readonly Token[]): string {
  return tokens
    .map(({ kind, text, inner }) => (kind === 'group' ? `(${verbatim(inner)})` : text))
    .join(' ');
}
