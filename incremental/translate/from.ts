import { quoteName } from '../../common/sql.js';
import { bareName } from '../syntax/nodes.js';
import type { Expression, Join, TableFunction, TableRef } from '../syntax/tree.js';
import { findAll } from '../syntax/walk.js';
import { Unsupported } from '../unsupported.js';
import { isPureTableFunction, isValueWord } from './functions.js';
import { joinScopes } from './joins.js';
import { UNIT } from './operators.js';
import { Pipeline } from './pipeline.js';
import { translatePivot } from './pivots.js';
import { type Names, resolve } from './resolve.js';
import { type Scope, type ScopeColumn, resolveColumn, scopeOf } from './scope.js';
import { translateTable } from './tables.js';
import type { Surroundings, Translation } from './translation.js';

export interface FromContext {
  readonly translation: Translation;
  readonly surroundings: Surroundings;
  readonly planSubquery: Names['planSubquery'];
}

const NO_TABLES: Scope = { operator: UNIT, columns: [], order: [] };

export async function translateFrom(context: FromContext, ref: TableRef): Promise<Scope> {
  const { translation, surroundings } = context;
  if (ref.sample !== null) throw new Unsupported('it takes a sample');
  switch (ref.type) {
    case 'EMPTY':
      return NO_TABLES;
    case 'BASE_TABLE':
      return scopeOf(
        await translateTable(translation, surroundings, ref),
        ref.alias || ref.table_name,
        ref.column_name_alias,
      );
    case 'SUBQUERY':
      return scopeOf(
        await surroundings.translate(ref.subquery.node, surroundings),
        ref.alias || 'unnamed_subquery',
        ref.column_name_alias,
      );
    case 'TABLE_FUNCTION':
      return joinFunction(context, NO_TABLES, ref);
    case 'JOIN':
      return translateJoin(context, ref);
    case 'EXPRESSION_LIST':
      throw new Unsupported('it is a list of values');
    case 'PIVOT':
      return translatePivot(context, ref, await translateFrom(context, ref.source));
    default:
      throw new Unsupported(
        'it uses describe or summarize',
        'Select the aggregates that you need.',
      );
  }
}

async function translateJoin(context: FromContext, join: Join): Promise<Scope> {
  if (join.ref_type === 'ASOF' || join.ref_type === 'POSITIONAL') {
    throw new Unsupported(
      `it has ${join.ref_type === 'ASOF' ? 'an asof' : 'a positional'} join`,
      'Use a join on keys, with `qualify`.',
    );
  }
  const left = await translateFrom(context, join.left);
  const isOnCondition = join.using_columns.length === 0 && join.ref_type !== 'NATURAL';
  if (
    join.right.type === 'TABLE_FUNCTION' &&
    isOnCondition &&
    ['INNER', 'LEFT'].includes(join.join_type)
  ) {
    return joinFunction(context, left, join.right, join);
  }
  const right = await translateFrom(context, join.right);
  return joinScopes(context.translation, left, right, join, (columns, condition) =>
    resolveIn(context, columns, condition),
  );
}

/** The function may name the columns to its left, so it runs once for each row. */
async function joinFunction(
  context: FromContext,
  left: Scope,
  ref: TableFunction,
  join?: Join,
): Promise<Scope> {
  const { translation } = context;
  const name = ref.function.function_name;
  if (!isPureTableFunction(ref.function)) {
    throw new Unsupported(
      `nothing tells what has changed in ${name}()`,
      'Load its rows into a table or a seed.',
    );
  }
  const [word] = findAll(ref.function, (part) => isValueWord(bareName(part) ?? '')).map(bareName);
  if (word !== undefined) {
    throw new Unsupported(
      `DuckDB reads ${word} as a function inside ${name}()`,
      "If it is a column, put its table's name before it.",
    );
  }
  const pipeline = new Pipeline(translation, left.operator);
  const args: Expression[] = [];
  for (const argument of ref.function.children)
    args.push(await resolveIn(context, left.columns, argument));
  const children = await pipeline.joinSubqueries(args);
  const [call = { sql: '', reads: [] }] = await translation.printStable(
    [{ ...ref.function, children }],
    `${name}()`,
  );
  const sql = call.sql + (ref.with_ordinality === 'WITH_ORDINALITY' ? ' with ordinality' : '');

  const table = ref.alias || name;
  const described = await translation.describe(
    `select ${quoteName(table)}.* from ${translation.standIn(call.reads)} as _left, ${sql} as ${quoteName(table)}`,
  );
  const made = scopeOf(
    { operator: UNIT, columns: translation.newColumns(described), order: [] },
    table,
    ref.column_name_alias,
  ).columns;
  const columns = [...left.columns, ...made];
  const conditions = join?.condition ? [await resolveIn(context, columns, join.condition)] : [];
  const isLeft = join?.join_type === 'LEFT';
  const [on] = await translation.printStable(isLeft ? conditions : [], 'a join condition');

  const ids = made.map(({ id }) => id);
  const aliased = `${sql} as _function(${ids.join(', ')})`;
  const clause = on ? `left join ${aliased} on ${on.sql}` : `cross join ${aliased}`;
  const input = pipeline.operator;
  pipeline.operator = {
    kind: 'lateral',
    join: { sql: clause, reads: [...call.reads, ...(on?.reads ?? [])] },
    inputs: [input],
    columns: [...input.columns, ...ids],
  };
  if (!isLeft) await pipeline.filter(conditions);
  return { operator: pipeline.operator, columns, order: [] };
}

function resolveIn(
  { translation, planSubquery }: FromContext,
  columns: readonly ScopeColumn[],
  expression: Expression,
): Promise<Expression> {
  return resolve(
    translation,
    { lookUp: (parts) => resolveColumn(columns, parts), planSubquery },
    expression,
  );
}
