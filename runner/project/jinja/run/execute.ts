import { notSupported } from '../../problems.js';
import { apply } from '../library/filters.js';
import { Return } from '../library/globals.js';
import type { Body, Definition, For } from '../syntax/ast.js';
import { bind, required } from '../values/arguments.js';
import { isTrue, itemsOf } from '../values/collections.js';
import { toText } from '../values/text.js';
import { type Call, JinjaObject, raise, type Task, type Value } from '../values/value.js';
import { bindMacro } from './bind-macro.js';
import { evaluate, evaluateCall, pathOf, prepareCall } from './evaluate.js';
import { Frame, type Home } from './frame.js';
import { Loop } from './loop.js';

type Jump = 'break' | 'continue' | undefined;

/** A macro runs in the scope of whoever calls it, so one object serves every render. */
export class Macro extends JinjaObject {
  readonly typeName = 'macro';

  constructor(
    readonly definition: Definition,
    readonly home: Home,
    /** For one that is defined while rendering, the variables around it. */
    private readonly closure?: Frame,
  ) {
    super();
  }

  override attribute(name: string): Value | undefined {
    return name === 'name' ? this.definition.name : undefined;
  }

  override *call(call: Call): Task {
    const frame = this.closure?.inner(call.depth) ?? new Frame(this.home, call.scope, call.depth);
    yield* bindMacro(this.definition, call, frame);
    try {
      return yield* capture(this.definition.body, frame);
    } catch (error) {
      if (error instanceof Return && this.definition.keyword !== 'call') return error.value;
      throw error;
    }
  }
}

export function* capture(body: Body, frame: Frame): Task<string> {
  const out: string[] = [];
  yield* execute(body, frame, out);
  return out.join('');
}

function* execute(body: Body, frame: Frame, out: string[]): Task<Jump> {
  for (const node of body) {
    let jump: Jump;
    try {
      switch (node.kind) {
        case 'text':
          out.push(node.text);
          break;
        case 'print': {
          const value = yield* evaluate(node.value, frame);
          if (value instanceof JinjaObject && value.call && !value.text) {
            raise(`'${pathOf(node.value) ?? 'this'}' is a function: call it.`);
          }
          out.push(toText(value));
          break;
        }
        case 'do':
          yield* evaluate(node.value, frame);
          break;
        case 'set':
          frame.assign(node.target, yield* evaluate(node.value, frame));
          break;
        case 'if': {
          const holds = isTrue(yield* evaluate(node.test, frame));
          jump = yield* execute(holds ? node.body : node.otherwise, frame, out);
          break;
        }
        case 'for':
          jump = yield* executeFor(node, yield* evaluate(node.source, frame), frame, out, 0);
          break;
        case 'break':
        case 'continue':
          return node.kind;
        case 'with': {
          const inner = frame.inner();
          for (const [target, value] of node.bindings)
            inner.assign(target, yield* evaluate(value, frame));
          jump = yield* execute(node.body, inner, out);
          break;
        }
        case 'capture': {
          const parts: string[] = [];
          jump = yield* execute(node.body, frame.inner(), parts);
          if (jump) break;
          let value: Value = parts.join('');
          for (const filter of node.filters)
            value = apply('filter', value, yield* prepareCall(filter, node.line, frame));
          if (node.target === undefined) out.push(toText(value));
          else frame.assign(node.target, value);
          break;
        }
        case 'call':
          out.push(
            toText(
              yield* evaluateCall(node.call, frame, new Macro(node.caller, frame.home, frame)),
            ),
          );
          break;
        case 'definition':
          if (node.keyword !== 'macro') raise(notSupported(`'{% ${node.keyword} %}' here`));
          frame.assign(node.name, new Macro(node, frame.home, frame));
      }
    } catch (error) {
      throw frame.locate(error, node.line);
    }
    if (jump) return jump;
  }
  return undefined;
}

function* executeFor(
  node: For,
  source: Value,
  frame: Frame,
  out: string[],
  level: number,
): Task<Jump> {
  const frameOf = (item: Value) => {
    const inner = frame.inner();
    inner.assign(node.target, item);
    return inner;
  };
  function* passes(item: Value): Task<boolean> {
    return node.filter === undefined || isTrue(yield* evaluate(node.filter, frameOf(item)));
  }
  function* recurse(call: Call): Task {
    const parts: string[] = [];
    const children = required(bind(call, 'iterable').iterable);
    yield* executeFor(node, children, frame.inner(call.depth), parts, level + 1);
    return parts.join('');
  }

  // `loop` has to know all the items. Without it, the filter can see what the body has changed.
  const items: Value[] = [];
  for (const item of itemsOf(source).slice())
    if (!node.usesLoop || (yield* passes(item))) items.push(item);
  const loop = new Loop(items, level, node.recursive ? recurse : undefined);
  let isEmpty = true;
  for (const [index, item] of items.entries()) {
    if (!node.usesLoop && !(yield* passes(item))) continue;
    isEmpty = false;
    loop.index = index;
    const inner = frameOf(item);
    inner.assign('loop', loop);
    if ((yield* execute(node.body, inner, out)) === 'break') break;
  }
  return isEmpty ? yield* execute(node.otherwise, frame.inner(), out) : undefined;
}
