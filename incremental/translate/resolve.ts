import { bareName, columnRef, folded } from '../syntax/nodes.js';
import type { Call, ColumnRef, Expression, Subquery } from '../syntax/tree.js';
import { findAll, mapChildrenAsync } from '../syntax/walk.js';
import { Unsupported } from '../unsupported.js';
import { isClockWord } from './functions.js';
import { withFields } from './scope.js';
import type { Translation } from './translation.js';

export interface Names {
  /** What a possibly dotted name stands for, in terms of column ids. */
  readonly lookUp: (parts: readonly string[], isInAggregate: boolean) => Expression | undefined;
  readonly planSubquery: (subquery: Subquery, names: Names) => Promise<Expression>;
}

const UNDERSTOOD = new Set([
  'CONSTANT',
  'CAST',
  'CASE',
  'COMPARISON',
  'BETWEEN',
  'CONJUNCTION',
  'OPERATOR',
  'LAMBDA',
  'WINDOW',
]);
/** These name a field after the column that they are given. */
const NAMES_ITS_ARGUMENTS = new Set([
  'struct_pack',
  'struct_insert',
  'struct_update',
  'union_value',
]);

/** Rewrites an expression to name column ids alone. */
export function resolve(
  translation: Translation,
  names: Names,
  expression: Expression,
): Promise<Expression> {
  async function visit(
    node: Expression,
    within: Names,
    isInAggregate: boolean,
  ): Promise<Expression> {
    if (node.class === 'COLUMN_REF') return column(node, within, isInAggregate);
    if (node.class === 'SUBQUERY')
      return { ...(await within.planSubquery(node, within)), alias: node.alias };
    if (node.class === 'FUNCTION') return call(node, within, isInAggregate);
    if (node.class === 'STAR')
      throw new Unsupported('it uses * or columns(…) inside an expression', 'List the columns.');
    if (!UNDERSTOOD.has(node.class)) {
      throw new Unsupported(`it uses ${node.type.toLowerCase().replaceAll('_', ' ')}`);
    }
    return mapChildrenAsync(node, (child) => visit(child, within, isInAggregate));
  }

  async function call(node: Call, within: Names, isInAggregate: boolean): Promise<Expression> {
    const name = node.function_name.toLowerCase();
    const traits = await translation.functions.learn(name);
    if (traits.has('hides a query'))
      throw new Unsupported(
        `the macro ${name} holds a subquery or a window`,
        'Write it out in the model.',
      );
    const isQualified = !['', 'main', 'pg_catalog'].includes(node.schema);
    // `title.lower()` parses like a function in the schema `title`, where only a macro could be.
    if (isQualified && !traits.has('macro')) {
      const subject = {
        ...columnRef(''),
        column_names: [node.catalog ?? '', node.schema].filter(Boolean),
      };
      const unchained = { ...node, catalog: '', schema: '', children: [subject, ...node.children] };
      return call(unchained, within, isInAggregate);
    }
    if (isQualified || name === 'alias') {
      throw new Unsupported(
        `it calls ${node.schema === '' ? '' : `${node.schema}.`}${name}()`,
        'Call functions by their bare name.',
      );
    }
    return mapChildrenAsync(node, async (child) => {
      const inAggregate = isInAggregate || traits.has('aggregate');
      if (child.class === 'LAMBDA' && traits.has('takes lambda')) {
        return {
          ...child,
          expr: await visit(child.expr, withParameters(within, child.lhs), inAggregate),
        };
      }
      const resolved = await visit(child, within, inAggregate);
      const lendsItsName =
        NAMES_ITS_ARGUMENTS.has(name) && child.class === 'COLUMN_REF' && child.alias === '';
      const isBaseStruct =
        name !== 'struct_pack' && name !== 'union_value' && child === node.children[0];
      return lendsItsName && !isBaseStruct
        ? { ...resolved, alias: child.column_names.at(-1) ?? '' }
        : resolved;
    });
  }

  return visit(expression, names, false);
}

function column(ref: ColumnRef, names: Names, isInAggregate: boolean): Expression {
  const found = names.lookUp(ref.column_names, isInAggregate);
  if (found !== undefined) return { ...found, alias: ref.alias };
  if (isClockWord(ref)) return ref;
  throw new Unsupported(
    `${ref.column_names.join('.')} is not a column of the tables that this part reads`,
  );
}

function withParameters(names: Names, list: Expression): Names {
  const parameters = findAll(list, (part) => part.class === 'COLUMN_REF');
  return {
    ...names,
    lookUp(parts, isInAggregate) {
      const parameter = parameters.find((ref) => bareName(ref) === folded(parts[0] ?? ''));
      return parameter === undefined
        ? names.lookUp(parts, isInAggregate)
        : withFields(parameter, parts.slice(1));
    },
  };
}
