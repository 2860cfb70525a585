import { didYouMean } from '../../../../common/suggest.js';
import type {
  Application,
  Body,
  Definition,
  Expression,
  Parameter,
  Statement,
  Target,
  Template,
} from './ast.js';
import { Cursor } from './cursor.js';
import { parseExpression, parseFilter, parseOr, parseTuple } from './parse-expression.js';

/** The statement being read. */
interface Tag {
  readonly keyword: string;
  readonly line: number;
  readonly inLoop: boolean;
}

const DEFINITIONS = ['macro', 'test', 'data_test', 'snapshot', 'docs', 'materialization'];
const BLOCKS = ['if', 'for', 'set', 'with', 'filter', 'call', ...DEFINITIONS];
const DIVIDERS = ['elif', 'else', ...BLOCKS.map((block) => `end${block}`)];
const KEYWORDS = [...BLOCKS, ...DIVIDERS, 'do', 'print', 'break', 'continue'];

const parsed = new WeakMap<Template, Body>();

/** Each template is parsed once, when it is first needed. */
export function parse(template: Template): Body {
  let body = parsed.get(template);
  if (body !== undefined) return body;
  const c: Cursor = new Cursor(template);
  try {
    body = parseStatements(c, false);
  } catch (error) {
    if (error instanceof RangeError) c.fail('the Jinja here is nested too deeply.');
    throw error;
  }
  if (c.peek().kind !== 'end') c.fail(`'{% ${c.peek().text} %}' closes nothing.`);
  parsed.set(template, body);
  return body;
}

/** Stops at the end, or at the keyword of a tag that divides or closes a block. */
function parseStatements(c: Cursor, inLoop: boolean): Body {
  const body: Statement[] = [];
  while (c.peek().kind !== 'end') {
    const { kind, text, line } = c.next();
    if (kind === 'text') {
      body.push({ kind, text, line });
    } else if (text === '{{') {
      body.push({ kind: 'print', value: parseTuple(c), line });
      c.expect('}}');
    } else {
      if (DIVIDERS.includes(c.peek().text)) break;
      body.push(parseStatement(c, { keyword: c.name(), line, inLoop }));
      c.expect('%}');
    }
  }
  return body;
}

/** Reads from the `%}` of one tag to the keyword of the next, taking that only if it is the end. */
function parseBody(c: Cursor, { keyword, line, inLoop }: Tag, ...dividers: string[]): Body {
  c.skip(':');
  c.expect('%}');
  const body = parseStatements(c, inLoop);
  const { kind, text } = c.peek();
  if (kind === 'end') c.fail(`'{% ${keyword} %}' has no '{% end${keyword} %}'.`, line);
  if (dividers.includes(text) || c.skip(`end${keyword}`)) return body;
  return c.fail(`expected '{% end${keyword} %}' for line ${line}, not '{% ${text} %}'.`);
}

function parseStatement(c: Cursor, tag: Tag): Statement {
  const { keyword, line } = tag;
  switch (keyword) {
    case 'if':
      return parseIf(c, tag);
    case 'for':
      return parseFor(c, tag);
    case 'do':
    case 'print':
      return { kind: keyword, value: parseTuple(c), line };
    case 'break':
    case 'continue':
      return tag.inLoop ? { kind: keyword, line } : c.fail(`'{% ${keyword} %}' is outside a loop.`);
    case 'set':
    case 'filter': {
      const target = keyword === 'set' ? parseTarget(c) : undefined;
      if (target && c.skip('=')) return { kind: 'set', target, value: parseTuple(c), line };
      const filters: Application[] = target ? [] : [parseFilter(c)];
      while (c.skip('|')) filters.push(parseFilter(c));
      return { kind: 'capture', target, filters, body: parseBody(c, tag), line };
    }
    case 'with': {
      const bindings: [Target, Expression][] = [];
      while (!c.at('%}')) {
        if (bindings.length > 0) c.expect(',');
        const target = parseTarget(c);
        c.expect('=');
        bindings.push([target, parseExpression(c)]);
      }
      return { kind: 'with', bindings, body: parseBody(c, tag), line };
    }
    case 'call': {
      const parameters = parseSignature(c);
      const call = parseExpression(c);
      if (call.kind !== 'call') c.fail("'{% call %}' needs a macro to call, with brackets.", line);
      return { kind: 'call', call, caller: parseDefinition(c, tag, 'caller', parameters), line };
    }
  }
  if (!DEFINITIONS.includes(keyword)) {
    c.fail(`unknown tag '${keyword}'.${didYouMean(keyword, KEYWORDS)}`, line);
  }
  const name = c.name();
  const parameters = parseSignature(c);
  while (keyword === 'materialization' && c.skip(',')) parameters.push(parseParameter(c));
  return parseDefinition(c, tag, name, parameters);
}

function parseIf(c: Cursor, tag: Tag): Statement {
  const { line } = c;
  const test = parseTuple(c);
  const body = parseBody(c, tag, 'elif', 'else');
  const otherwise = c.skip('elif') ? [parseIf(c, tag)] : c.skip('else') ? parseBody(c, tag) : [];
  return { kind: 'if', test, body, otherwise, line };
}

function parseFor(c: Cursor, tag: Tag): Statement {
  const target = parseTarget(c);
  c.expect('in');
  const source = parseTuple(c, parseOr);
  const filter = c.skip('if') ? parseExpression(c) : undefined;
  const recursive = c.skip('recursive');
  const start = c.position;
  const body = parseBody(c, { ...tag, inLoop: true }, 'else');
  const usesLoop = c.hasPassed('loop', start);
  const otherwise = c.skip('else') ? parseBody(c, tag) : [];
  const { line } = tag;
  return { kind: 'for', target, source, filter, recursive, usesLoop, body, otherwise, line };
}

function parseDefinition(c: Cursor, tag: Tag, name: string, parameters: Parameter[]): Definition {
  const start = c.position;
  const body = parseBody(c, { ...tag, inLoop: false });
  const extras = ['varargs', 'kwargs', 'caller'].filter(
    (extra) => c.hasPassed(extra, start) && parameters.every((own) => own.name !== extra),
  );
  const { keyword, line } = tag;
  return { kind: 'definition', keyword, name, parameters, extras, body, line };
}

function parseSignature(c: Cursor): Parameter[] {
  return c.skip('(') ? c.list(')', () => parseParameter(c)) : [];
}

function parseParameter(c: Cursor): Parameter {
  return { name: c.name(), fallback: c.skip('=') ? parseExpression(c) : undefined };
}

function parseTarget(c: Cursor): Target {
  const one = (): Target => {
    if (c.skip('(')) {
      const inner = parseTarget(c);
      c.expect(')');
      return inner;
    }
    const name = c.name();
    return c.skip('.') ? { namespace: name, attribute: c.name() } : name;
  };
  const first = one();
  if (!c.at(',')) return first;
  const targets = [first];
  while (c.skip(',') && !c.at(')') && !c.at('in') && !c.at('=')) targets.push(one());
  return targets;
}
