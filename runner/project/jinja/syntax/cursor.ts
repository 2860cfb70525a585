import { fail } from '../../problems.js';
import type { Template } from './ast.js';
import { type Token, tokenize } from './lexer.js';

/** The parser's position among a template's tokens. */
export class Cursor {
  readonly #file: string;
  readonly #tokens: readonly Token[];
  position = 0;

  constructor(template: Template) {
    this.#file = template.file;
    this.#tokens = tokenize(template);
  }

  get line(): number {
    return this.peek().line;
  }

  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.position + ahead, this.#tokens.length - 1)] as Token;
  }

  next(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  /** Whether a symbol or word comes next. */
  at(text: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token.text === text && token.kind !== 'text';
  }

  skip(text: string): boolean {
    const found = this.at(text);
    if (found) this.position++;
    return found;
  }

  expect(text: string): void {
    if (!this.skip(text)) this.expected(`'${text}'`);
  }

  name(): string {
    return this.peek().kind === 'name' ? this.next().text : this.expected('a name');
  }

  /** Items with commas between them, up to and including `closer`. */
  list<T>(closer: string, item: () => T): T[] {
    const items: T[] = [];
    while (!this.skip(closer)) {
      items.push(item());
      if (!this.skip(',') && !this.at(closer)) this.expected(`',' or '${closer}'`);
    }
    return items;
  }

  /** Whether `name` has occurred since the position `start`. */
  hasPassed(name: string, start: number): boolean {
    return this.#tokens
      .slice(start, this.position)
      .some(({ kind, text }) => kind === 'name' && text === name);
  }

  expected(what: string): never {
    this.fail(`syntax error: expected ${what}, not '${this.peek().text}'.`);
  }

  fail(message: string, line = this.line): never {
    fail({ file: this.#file, line }, message);
  }
}
