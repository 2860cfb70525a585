import { ProjectError } from '../../../../common/errors.js';
import type { Expression } from '../syntax/ast.js';
import { parse } from '../syntax/parse.js';
import { Dict, Tuple } from '../values/collections.js';
import { operate } from '../values/operators.js';
import { Fault, raise, type Value } from '../values/value.js';

/** The value that a text such as `[1, 'a']` spells, or else the text. Nothing in it is run. */
export function readLiteral(text: string): Value {
  try {
    const [only, ...rest] = parse({ file: '', text: `{{ ${text} }}` });
    return only?.kind === 'print' && rest.length === 0 ? constant(only.value) : text;
  } catch (error) {
    if (error instanceof ProjectError || error instanceof Fault) return text;
    throw error;
  }
}

function constant(node: Expression): Value {
  if (node.kind === 'literal') return node.value;
  if (node.kind === 'list') return node.items.map(constant);
  if (node.kind === 'tuple') return new Tuple(node.items.map(constant));
  if (node.kind === 'dict')
    return new Dict(node.entries.map(([key, value]) => [constant(key), constant(value)]));
  if (node.kind === 'unary' && node.operator === '-') return operate('-', 0n, constant(node.of));
  return raise('this is not a literal.');
}
