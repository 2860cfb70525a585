import { subquery } from '../common/sql.js';
import type { Catalog, TypedColumn } from './catalog.js';
import { type Operator, type Whole, isStored } from './plan/operations.js';
import type { Plan } from './plan/plan.js';
import { inputsFirst, pruneToSteps } from './plan/prune.js';
import { withStores } from './plan/stores.js';
import { parseQuery } from './syntax/parser.js';
import type { Query } from './syntax/tree.js';
import { isOrdered } from './translate/opaque.js';
import { whole } from './translate/operators.js';
import { translateQuery } from './translate/query.js';
import { NULL_TYPE, type Relation, Translation } from './translate/translation.js';
import { unlessUnsupported } from './unsupported.js';

/** Raise it when stored plans or their tables change shape. Older ones are then built afresh. */
export const PLANNER_VERSION = 2;

export interface Request {
  readonly sql: string;
  /** As DuckDB describes the SELECT. */
  readonly columns: readonly TypedColumn[];
  /** A reason to run the SELECT as it is written, rather than in stages. */
  readonly asWritten?: string;
}

/** Decides how to maintain a SELECT. There is always a plan: at worst, run it and compare. */
export async function planQuery(catalog: Catalog, request: Request): Promise<Plan> {
  const translation = new Translation(catalog);
  let query: Query | undefined;
  const { operator, columns, order } = await unlessUnsupported(
    async () => {
      query = await parseQuery(catalog, request.sql);
      const staged = await translateQuery(translation, query);
      const why = whyNotStaged(translation, staged, request);
      return why === undefined
        ? staged
        : asWritten(translation, request, query, why, staged.operator);
    },
    ({ message, advice }) => asWritten(translation, request, query, { reason: message, advice }),
  );

  const steps = pruneToSteps(
    withStores(operator),
    [...columns, ...order].map(({ id }) => id),
  );
  const used = new Set(
    steps.flatMap((step) => [step, ...step.inputs].flatMap((part) => part.columns)),
  );
  const ofUsed = (map: ReadonlyMap<string, string>): Record<string, string> =>
    Object.fromEntries([...map].filter(([id]) => used.has(id)));
  return {
    steps,
    columns: columns.map(({ id }, i) => ({ id, name: request.columns[i]?.name ?? id })),
    order,
    types: ofUsed(translation.types),
    labels: ofUsed(translation.labels),
  };
}

/** A plan that runs a SELECT at every refresh, and passes on how its rows changed. */
export function copyPlan(sql: string, columns: readonly TypedColumn[]): Plan {
  const ids = columns.map((_, i) => `_c${i}`);
  return {
    steps: [
      {
        kind: 'opaque',
        sql,
        views: [],
        ids,
        readsOutside: true,
        isArbitrary: false,
        inputs: [],
        columns: ids,
      },
      {
        kind: 'whole',
        reason: 'it is a copy',
        isVolatile: true,
        inputs: [{ step: 0, columns: ids }],
        columns: ids,
      },
    ],
    columns: columns.map(({ name }, i) => ({ name, id: ids[i] ?? '' })),
    order: [],
    types: {},
    labels: {},
  };
}

type Why = Pick<Whole, 'reason' | 'advice'>;

function whyNotStaged(
  translation: Translation,
  { operator, columns }: Relation,
  request: Request,
): Why | undefined {
  if (request.asWritten !== undefined) return { reason: request.asWritten };
  if (translation.hasCollation)
    return { reason: 'it uses a collation', advice: 'Compare `lower(…)` of the text instead.' };
  const types = columns.map(({ id }) =>
    translation.typeOf(id) === NULL_TYPE ? 'INTEGER' : translation.typeOf(id),
  );
  if (types.join() !== request.columns.map(({ type }) => type).join()) {
    return { reason: 'its stages would give other column types than the SELECT does' };
  }
  // With no stage beneath to save work, the analyst's own text is the safest thing to run.
  const isOneStage = inputsFirst(operator).filter(isStored).length === 1;
  return operator.kind === 'whole' && operator.inputs[0]?.kind === 'opaque' && isOneStage
    ? operator
    : undefined;
}

/** `staged` tells which tables the SELECT reads. Without it, the SELECT runs at every refresh. */
function asWritten(
  translation: Translation,
  request: Request,
  query: Query | undefined,
  { reason, advice }: Why,
  staged?: Operator,
): Relation {
  const parts = staged === undefined ? [] : inputsFirst(staged);
  const columns = translation.newColumns(request.columns);
  const ids = columns.map(({ id }) => id);
  const position = query && isOrdered(query) ? translation.newColumn('BIGINT') : undefined;
  const isVolatile =
    staged === undefined || parts.some((part) => part.kind === 'whole' && part.isVolatile);
  const opaque: Operator = {
    kind: 'opaque',
    sql: translation.hasCollation ? withoutCollations(request) : subquery(request.sql),
    views: [],
    ids,
    position,
    readsOutside:
      staged === undefined || parts.some((part) => part.kind === 'opaque' && part.readsOutside),
    isArbitrary: staged === undefined || parts.some(mayChooseArbitrarily),
    inputs: parts.filter(({ kind }) => kind === 'scan'),
    columns: position ? [...ids, position] : ids,
  };
  return {
    operator: whole(opaque, { reason, advice, isVolatile, isUncounted: query === undefined }),
    columns,
    order: position ? [{ id: position, direction: '' }] : [],
  };
}

/** Stored rows are compared by their bytes, or a change of case would go unseen. */
function withoutCollations({ sql, columns }: Request): string {
  const items = columns.map(({ type }, i) => `#${i + 1}${type === 'VARCHAR' ? ' collate c' : ''}`);
  return `select ${items.join(', ')} from ${subquery(sql)}`;
}

function mayChooseArbitrarily(operator: Operator): boolean {
  if (operator.kind === 'aggregate') return operator.calls.some(({ isArbitrary }) => isArbitrary);
  if (operator.kind === 'window') return operator.calls.some(({ breaksTies }) => breaksTies);
  return operator.kind === 'opaque' ? operator.isArbitrary : operator.kind === 'top';
}
