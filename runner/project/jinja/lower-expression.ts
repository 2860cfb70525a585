import { CLOSERS, type Token } from './scan.js';

/** What an expression can see, and where it notes the macros that it needs. */
export interface Surroundings {
  readonly file: string;
  readonly packageName: string;
  readonly macros: ReadonlySet<string>;
  readonly imports: Set<string>;
  isLocal(name: string): boolean;
  locals(): string[];
  warn(line: number, message: string): void;
  /** The newlines that bring the output down to `line`, so that the engine's lines are the file's. */
  advanceTo(line: number): string;
}

const words = (text: string) => new Set(text.split(' '));
const KEYWORDS = words('and or not in is if else recursive true false none True False None');
const ENGINE_NAMES = words('range dict namespace cycler joiner loop caller');
const VALUE_METHODS = words(
  'get items keys values upper lower title strip replace split startswith endswith',
);
const RELATION_PARTS = words('database schema identifier name table');
const DICT_ORDER =
  'a dict is walked in sorted order here, but in written order by dbt. ' +
  "Use a list of pairs to keep an order, or '| dictsort' if it does not matter.";

/** The start of a chain such as `a.b(c)[d]`, lowered, and how many tokens that took. */
type Head = readonly [code: string, length: number];

/**
 * Rewrites an expression so that every name the template did not bind goes through the host, with
 * its place. That is what gives a typo its line and suggestion, where the engine would see nothing.
 */
export function lowerExpression(tokens: readonly Token[], around: Surroundings): string {
  let code = '';
  let chainStart = 0;
  for (let index = 0; index < tokens.length;) {
    const token = tokens[index] as Token;
    const ahead = tokens.slice(index, index + 5);
    if (walksDict(ahead)) around.warn(token.line, DICT_ORDER);
    code += `${around.advanceTo(token.line)} `;
    if (!continuesChain(token, tokens[index - 1])) chainStart = code.length;

    const lookup = lowerGetWithDefault(ahead, around);
    if (lookup !== undefined) {
      code = `${code.slice(0, chainStart)}(${code.slice(chainStart)}${lookup})`;
      index += 3;
      continue;
    }
    const [lowered, length] = isVariable(tokens, index)
      ? lowerName(token, tokens.slice(index + 1), around)
      : [lowerToken(token, around), 1];
    code += lowered;
    index += length;
  }
  return code;
}

/** The callee of `{% call %}`, which has to stay a bare call. */
export function lowerCallBlock(tokens: readonly Token[], around: Surroundings): string {
  return lowerExpression(tokens, around).replace(/^(\s*)_result\(([^]*)\)$/, '$1$2');
}

function continuesChain(token: Token, before: Token | undefined): boolean {
  if (token.text === '.' || before?.text === '.') return true;
  const followsValue =
    before !== undefined && before.kind !== 'symbol' && !KEYWORDS.has(before.text);
  return token.kind === 'group' && followsValue;
}

/** The engine's `.get()` takes no default, so `.get(key, other)` becomes `[key] | default(other)`. */
function lowerGetWithDefault(ahead: readonly Token[], around: Surroundings): string | undefined {
  const args = ahead[0]?.text === '.' && ahead[1]?.text === 'get' ? asCall(ahead[2])?.inner : [];
  const comma = args?.findIndex(({ text }) => text === ',') ?? -1;
  if (args === undefined || comma < 0) return undefined;
  const key = lowerExpression(args.slice(0, comma), around);
  return `[${key}] | default(${lowerExpression(args.slice(comma + 1), around)})`;
}

function isVariable(tokens: readonly Token[], index: number): boolean {
  const [token, before, after] = [tokens[index], tokens[index - 1]?.text, tokens[index + 1]?.text];
  if (token?.kind !== 'name' || KEYWORDS.has(token.text)) return false;
  const isTest = before === 'is' || (before === 'not' && tokens[index - 2]?.text === 'is');
  return !isTest && before !== '.' && before !== '|' && after !== '=';
}

function lowerToken({ kind, text, inner, line }: Token, around: Surroundings): string {
  if (kind === 'group') return `${text}${lowerExpression(inner, around)}${CLOSERS[text]}`;
  if (kind !== 'string') return text;
  around.advanceTo(line + text.split('\n').length - 1);
  // Python keeps the backslash of an unknown escape, as in '\d'; the engine refuses it.
  return text.replace(/\\([^])/g, (escape, next: string) =>
    /['"\\bfnrtux]/.test(next) ? escape : `\\${escape}`,
  );
}

function lowerName(token: Token, rest: readonly Token[], around: Surroundings): Head {
  const name = token.text;
  const member = rest[0]?.text === '.' && rest[1]?.kind === 'name' ? rest[1].text : undefined;
  const call = asCall(rest[member === undefined ? 0 : 2]);
  const length = (member === undefined ? 1 : 3) + (call === undefined ? 0 : 1);
  const site = `${JSON.stringify(around.file)}, ${token.line}`;

  if (around.isLocal(name)) {
    if (member === undefined && call) return [callMacro(name, call, around), length];
    if (!RELATION_PARTS.has(member ?? '')) return [name, 1];
    return [`(_relation(${name}) if ${name} is string else ${name})`, 1];
  }
  const macro = name === around.packageName ? (member ?? name) : member === undefined ? name : '';
  if (around.macros.has(macro)) {
    around.imports.add(macro);
    return [call ? callMacro(macro, call, around) : macro, length];
  }
  if (ENGINE_NAMES.has(name)) return [name, 1];
  if (name === 'this' && member !== undefined && RELATION_PARTS.has(member)) {
    return [`_relation(_value("this", ${site}))`, 1];
  }
  if (name !== 'config' && VALUE_METHODS.has(member ?? ''))
    return [`_value("${name}", ${site})`, 1];

  const path = member === undefined ? name : `${name}.${member}`;
  const after = rest.slice(length - 1);
  if (call === undefined) {
    const value = `_value("${path}", ${site}, "${around.locals().join(' ')}")`;
    return [mayBeUndefined(after) ? `(${value} if _has("${path}"))` : value, length];
  }

  const given = call.inner.at(-1)?.text === ',' ? call.inner.slice(0, -1) : call.inner;
  const args = given.length === 0 ? '' : `${lowerExpression(given, around)},`;
  // With one keyword always there, a last argument that is a dict is never taken for keywords.
  const hostCall = `_call("${path}", ${site}, ${args} _keywords=true)`;
  if (path === 'adapter.dispatch') {
    const chosen = `${dispatchTable(given, around)}[${hostCall}]`;
    const chosenCall = asCall(after[0]);
    return chosenCall ? [callMacro(chosen, chosenCall, around), length + 1] : [chosen, length];
  }
  const readsPart = after[0]?.text === '.' && RELATION_PARTS.has(after[1]?.text ?? '');
  const isRelation = path === 'ref' || path === 'source';
  return [isRelation && readsPart ? `_relation(${hostCall})` : hostCall, length];
}

function asCall(token: Token | undefined): Token | undefined {
  return token?.text === '(' ? token : undefined;
}

/** `_result` swaps a macro's text for the value that it gave to `return()`. */
function callMacro(callee: string, call: Token, around: Surroundings): string {
  return `_result(${callee}${lowerToken(call, around)})`;
}

/** A macro cannot pass through the host, so the host picks one by name from this dict. */
function dispatchTable([first, second]: readonly Token[], around: Surroundings): string {
  const isLiteral = first?.kind === 'string' && (second === undefined || second.text === ',');
  const part = isLiteral ? `__${first.text.slice(1, -1)}` : '__';
  const names = [...around.macros].filter((name) => name.includes(part));
  for (const name of names) around.imports.add(name);
  return `({${names.map((name) => `"${name}": ${name}`).join(', ')} })`;
}

function walksDict(tokens: readonly Token[]): boolean {
  return tokens[0]?.text === '.' && /^\. (items|keys|values) \( (?!\| sort )/.test(spell(tokens));
}

function spell(tokens: readonly Token[]): string {
  return tokens.map(({ text }) => `${text} `).join('');
}

function mayBeUndefined(after: readonly Token[]): boolean {
  return /^(is (not )?(un)?defined|\| (d|default)) /.test(spell(after.slice(0, 3)));
}
