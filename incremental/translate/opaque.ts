import { type Operator, type View, withViews } from '../plan/operations.js';
import { folded, tableRef } from '../syntax/nodes.js';
import { printQuery } from '../syntax/parser.js';
import type { Cte, Expression, Query, TableRef } from '../syntax/tree.js';
import { type Unsupported, unlessUnsupported } from '../unsupported.js';
import { isPureTableFunction } from './functions.js';
import { whole } from './operators.js';
import { scopeOf } from './scope.js';
import { translateTable } from './tables.js';
import type { Relation, Surroundings, Translation } from './translation.js';

/**
 * Leaves a query that we do not understand to DuckDB, as a stage that is computed whole. The
 * tables, CTEs and subqueries that it reads are still maintained from their changes.
 */
export async function translateOpaque(
  translation: Translation,
  surroundings: Surroundings,
  query: Query,
  obstacle: Unsupported,
): Promise<Relation> {
  const cutter = new InputCutter(translation, surroundings);
  const sql = await printQuery(
    translation.catalog,
    (await cutter.visit(query, new Set())) as Query,
  );
  const { inputs, views, readsOutside, isVolatile, isArbitrary } = cutter;

  const standIns = views.map(({ columns, order }) =>
    translation.standIn([...columns, ...order].map(({ id }) => id)),
  );
  const described = await translation.describe(
    `${withViews(views, standIns)} select * from (${sql})`,
  );
  const columns = translation.newColumns(described);
  const ids = columns.map(({ id }) => id);
  const position = isOrdered(query) ? translation.newColumn('BIGINT') : undefined;
  const operator: Operator = {
    kind: 'opaque',
    sql,
    views,
    ids,
    position,
    readsOutside,
    isArbitrary,
    inputs,
    columns: position ? [...ids, position] : ids,
  };
  return {
    operator: whole(operator, {
      reason: obstacle.message,
      advice: obstacle.advice,
      isVolatile: isVolatile || readsOutside,
    }),
    columns,
    order: position ? [{ id: position, direction: '' }] : [],
  };
}

export function isOrdered({ modifiers }: Query): boolean {
  return modifiers.some(({ type }) => type === 'ORDER_MODIFIER');
}

function readsAny(value: unknown, tables: ReadonlySet<string>): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if ('table_name' in value && tables.has(folded(String(value.table_name)))) return true;
  return Object.values(value).some((inner) => readsAny(inner, tables));
}

/** Walks a whole query, swaps what it reads for named inputs, and notes what else it depends on. */
class InputCutter {
  readonly inputs: Operator[] = [];
  readonly views: View[] = [];
  readsOutside = false;
  isVolatile = false;
  isArbitrary = false;

  constructor(
    private readonly translation: Translation,
    private readonly surroundings: Surroundings,
  ) {}

  /** `local` holds the names of CTEs that are defined inside the query, and so stay there. */
  async visit(value: unknown, local: ReadonlySet<string>): Promise<unknown> {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) {
      const visited: unknown[] = [];
      for (const item of value) visited.push(await this.visit(item, local));
      return visited;
    }
    if ('sample' in value && value.sample !== null) this.isVolatile = true;
    if ('limit' in value) this.isArbitrary = true;
    if ('class' in value) await this.#note(value as Expression);
    else if ('sample' in value && 'alias' in value) {
      const swapped = await this.#swap(value as TableRef, local);
      if (swapped !== undefined) return swapped;
    }

    const fields: Record<string, unknown> = { ...value };
    const names = new Set(local);
    if ('cte_map' in value)
      fields.cte_map = { map: await this.#visitCtes((value as Query).cte_map.map, names) };
    for (const field of Object.keys(fields)) {
      if (field !== 'cte_map') fields[field] = await this.visit(fields[field], names);
    }
    return fields;
  }

  /** Adds their names to `local`, each from the point where it can be read. */
  async #visitCtes(ctes: readonly Cte[], local: Set<string>): Promise<unknown[]> {
    const visited: unknown[] = [];
    for (const cte of ctes) {
      if (cte.value.query.node.type === 'RECURSIVE_CTE_NODE') local.add(folded(cte.key));
      visited.push(await this.visit(cte, local));
      local.add(folded(cte.key));
    }
    return visited;
  }

  async #note(expression: Expression): Promise<void> {
    const { functions } = this.translation;
    if (expression.class === 'FUNCTION' || expression.class === 'WINDOW') {
      const traits = await functions.learn(expression.function_name);
      this.readsOutside ||= traits.has('hides a query');
      this.isArbitrary ||= traits.has('follows order');
    }
    this.translation.hasCollation ||= expression.class === 'COLLATE';
    this.isVolatile ||= functions.volatileName(expression) !== undefined;
  }

  async #swap(ref: TableRef, local: ReadonlySet<string>): Promise<TableRef | undefined> {
    const { translation, surroundings } = this;
    if (
      ref.type === 'SHOW_REF' ||
      (ref.type === 'TABLE_FUNCTION' && !isPureTableFunction(ref.function))
    )
      this.readsOutside = true;
    if (ref.type === 'SUBQUERY' && !readsAny(ref, local)) {
      // One that is correlated fails by itself, and is walked like the rest.
      const relation = await unlessUnsupported<Relation | undefined>(
        () => surroundings.translate(ref.subquery.node, surroundings),
        () => undefined,
      );
      return relation && this.#asInput(relation, ref, 'unnamed_subquery');
    }
    if (ref.type !== 'BASE_TABLE' || (ref.schema_name === '' && local.has(folded(ref.table_name))))
      return undefined;
    return unlessUnsupported(
      async () =>
        this.#asInput(await translateTable(translation, surroundings, ref), ref, ref.table_name),
      (obstacle) => {
        // Left in place, the name of a CTE would mean some table instead.
        if (
          ref.schema_name === '' &&
          (surroundings.schema !== undefined || surroundings.ctes.has(folded(ref.table_name)))
        )
          throw obstacle;
        this.readsOutside = true;
        return ref;
      },
    );
  }

  #asInput(
    relation: Relation,
    { alias, sample, column_name_alias }: TableRef,
    ownName: string,
  ): TableRef {
    const name = this.translation.newName('input');
    const { columns, order } = scopeOf(relation, name);
    this.inputs.push(relation.operator);
    this.views.push({ name, columns, order });
    return { ...tableRef(name), alias: alias || ownName, sample, column_name_alias };
  }
}
