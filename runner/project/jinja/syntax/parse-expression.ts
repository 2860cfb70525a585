import type { Application, Argument, Expression } from './ast.js';
import type { Cursor } from './cursor.js';
import { CONSTANTS, numberValue, stringValue } from './literals.js';

/** From the loosest to the tightest. Unlike Python's, Jinja's `**` groups from the left. */
const ARITHMETIC = [['+', '-'], ['~'], ['*', '/', '//', '%'], ['**']];
const COMPARISONS = ['==', '!=', '<', '<=', '>', '>=', 'in'];
const AFTER_TEST = ['else', 'or', 'and', 'if', 'is', 'recursive'];

/** An expression, or several with commas, which make a tuple. */
export function parseTuple(c: Cursor, parseItem = parseExpression): Expression {
  const first = parseItem(c);
  if (!c.at(',')) return first;
  const items = [first];
  while (c.skip(',') && !c.at(')') && !c.at('}}') && !c.at('%}')) items.push(parseItem(c));
  return { kind: 'tuple', items, line: first.line };
}

export function parseExpression(c: Cursor): Expression {
  let yes = parseOr(c);
  while (c.skip('if')) {
    const test = parseOr(c);
    const no = c.skip('else') ? parseExpression(c) : undefined;
    yes = { kind: 'choice', test, yes, no, line: yes.line };
  }
  return yes;
}

/** An expression without `if`, for where that word means something else. */
export function parseOr(c: Cursor): Expression {
  return chain(c, ['or'], () => chain(c, ['and'], () => parseNot(c)));
}

export function parseFilter(c: Cursor): Application {
  return { name: c.name(), args: c.skip('(') ? parseArguments(c) : [] };
}

function chain(c: Cursor, operators: readonly string[], operand: () => Expression): Expression {
  let left = operand();
  while (operators.includes(c.peek().text)) {
    const { text: operator, line } = c.next();
    left = { kind: 'binary', operator, left, right: operand(), line };
  }
  return left;
}

function parseNot(c: Cursor): Expression {
  const { line } = c;
  if (c.skip('not')) return { kind: 'unary', operator: 'not', of: parseNot(c), line };
  const first = parseArithmetic(c, 0);
  const rest: [string, Expression][] = [];
  while (COMPARISONS.includes(c.peek().text) || (c.at('not') && c.at('in', 1))) {
    const operator = (c.skip('not') ? 'not ' : '') + c.next().text;
    rest.push([operator, parseArithmetic(c, 0)]);
  }
  return rest.length === 0 ? first : { kind: 'compare', first, rest, line };
}

function parseArithmetic(c: Cursor, level: number): Expression {
  const operators = ARITHMETIC[level];
  return operators ? chain(c, operators, () => parseArithmetic(c, level + 1)) : parseFiltered(c);
}

function parseFiltered(c: Cursor): Expression {
  let of = parseSigned(c);
  for (;;) {
    const { line } = c;
    if (c.skip('|')) of = { kind: 'filter', of, ...parseFilter(c), line };
    else if (c.skip('is')) of = parseTest(c, of, line);
    else if (c.skip('(')) of = { kind: 'call', of, args: parseArguments(c), line };
    else return of;
  }
}

function parseTest(c: Cursor, of: Expression, line: number): Expression {
  const negated = c.skip('not');
  const name = c.name();
  const { kind, text } = c.peek();
  const hasOperand = kind === 'symbol' ? c.at('[') || c.at('{') : !AFTER_TEST.includes(text);
  const args = c.skip('(') ? parseArguments(c) : hasOperand ? [{ value: parsePostfix(c) }] : [];
  const test: Expression = { kind: 'test', of, name, args, line };
  return negated ? { kind: 'unary', operator: 'not', of: test, line } : test;
}

function parseSigned(c: Cursor): Expression {
  if (!c.at('-') && !c.at('+')) return parsePostfix(c);
  const { text: operator, line } = c.next();
  return { kind: 'unary', operator, of: parseSigned(c), line };
}

function parsePostfix(c: Cursor): Expression {
  let of = parsePrimary(c);
  for (;;) {
    const { line } = c;
    if (c.skip('(')) of = { kind: 'call', of, args: parseArguments(c), line };
    else if (c.skip('[')) of = parseSubscript(c, of, line);
    else if (!c.skip('.')) return of;
    else if (c.peek().kind === 'number') of = { kind: 'item', of, key: parsePrimary(c), line };
    else of = { kind: 'attribute', of, name: c.name(), line };
  }
}

function parseSubscript(c: Cursor, of: Expression, line: number): Expression {
  const key = c.at(':') ? undefined : parseTuple(c);
  const bounds = [key];
  while (bounds.length < 3 && c.skip(':')) {
    bounds.push(c.at(':') || c.at(']') ? undefined : parseExpression(c));
  }
  c.expect(']');
  if (key !== undefined && bounds.length === 1) return { kind: 'item', of, key, line };
  return { kind: 'slice', of, bounds, line };
}

function parseArguments(c: Cursor): Argument[] {
  return c.list(')', (): Argument => {
    if (c.skip('*')) return { spread: '*', value: parseExpression(c) };
    if (c.skip('**')) return { spread: '**', value: parseExpression(c) };
    if (!c.at('=', 1)) return { value: parseExpression(c) };
    const keyword = c.name();
    c.expect('=');
    return { keyword, value: parseExpression(c) };
  });
}

function parsePrimary(c: Cursor): Expression {
  const { kind, text, line } = c.peek();
  if (kind === 'name') {
    const value = CONSTANTS.get(c.next().text);
    return value === undefined ? { kind, name: text, line } : { kind: 'literal', value, line };
  }
  if (kind === 'number') return { kind: 'literal', value: numberValue(c.next().text), line };
  if (kind === 'string') {
    let value = '';
    while (c.peek().kind === 'string') value += stringValue(c.next().text);
    return { kind: 'literal', value, line };
  }
  if (c.skip('[')) return { kind: 'list', items: c.list(']', () => parseExpression(c)), line };
  if (c.skip('{')) return { kind: 'dict', entries: c.list('}', () => parseEntry(c)), line };
  if (!c.skip('(')) c.expected('a value');
  const inner: Expression = c.at(')') ? { kind: 'tuple', items: [], line } : parseTuple(c);
  c.expect(')');
  return inner;
}

function parseEntry(c: Cursor): [Expression, Expression] {
  const key = parseExpression(c);
  c.expect(':');
  return [key, parseExpression(c)];
}
