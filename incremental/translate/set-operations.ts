import type { Id, Operator } from '../plan/operations.js';
import { decompose } from '../plan/partials.js';
import type { SetOperation } from '../syntax/tree.js';
import { aggregate, filter, project, union } from './operators.js';
import { sameName } from './scope.js';
import { NULL_TYPE, type Relation, type Surroundings, type Translation } from './translation.js';

/** Leaves out the `order by` and `limit` that may follow. */
export async function translateSetOperation(
  translation: Translation,
  surroundings: Surroundings,
  node: SetOperation,
): Promise<Relation> {
  const sides = [
    await surroundings.translate(node.left, surroundings),
    await surroundings.translate(node.right, surroundings),
  ];
  const { names, picks } =
    node.setop_type === 'UNION_BY_NAME' ? alignByName(sides) : alignByPlace(sides);

  // DuckDB decides which type each column of the union has.
  const standIns = picks.map(
    (ids) =>
      `select ${ids.map((id) => (id === undefined ? 'null' : translation.nullFor(id))).join(', ')}`,
  );
  const described = await translation.describe(standIns.join(' union all '));
  const isAllNull = (place: number): boolean =>
    picks.every((ids) => translation.typeOf(ids[place] ?? '') === NULL_TYPE);
  const columns = translation.newColumns(
    described.map(({ type }, i) => ({
      name: names[i] ?? '',
      type: isAllNull(i) ? NULL_TYPE : type,
    })),
  );
  const ids = columns.map(({ id }) => id);

  const isLeft = translation.newColumn('BOOLEAN');
  const branches = sides.map((side, which) => {
    const cast = ids.map((id, i) => {
      const from = picks[which]?.[i];
      const isNull = from === undefined || translation.typeOf(from) === NULL_TYPE;
      return isNull
        ? { id, sql: translation.nullFor(id), reads: [] }
        : { id, sql: `cast(${from} as ${translation.typeOf(id)})`, reads: [from] };
    });
    return project(side.operator, [...cast, { id: isLeft, sql: String(which === 0), reads: [] }]);
  });
  const both = union(translation, branches, [...ids, isLeft]);

  const isUnion = node.setop_type.startsWith('UNION');
  const operator = isUnion
    ? node.setop_all
      ? both
      : aggregate(both, ids)
    : compareCounts(translation, both, ids, isLeft, node);
  return { operator, columns, order: [] };
}

interface Alignment {
  readonly names: readonly string[];
  /** For each side, the column that goes in each place. */
  readonly picks: readonly (readonly (Id | undefined)[])[];
}

function alignByPlace(sides: readonly Relation[]): Alignment {
  return {
    names: sides[0]?.columns.map(({ name }) => name) ?? [],
    picks: sides.map(({ columns }) => columns.map(({ id }) => id)),
  };
}

function alignByName(sides: readonly Relation[]): Alignment {
  const all = sides.flatMap(({ columns }) => columns.map(({ name }) => name));
  const names = all.filter((name, i) => all.findIndex((other) => sameName(other, name)) === i);
  return {
    names,
    picks: sides.map(({ columns }) =>
      names.map((name) => columns.find((column) => sameName(column.name, name))?.id),
    ),
  };
}

/** `except` and `intersect` follow from how often each side has a row. */
function compareCounts(
  translation: Translation,
  both: Operator,
  ids: readonly Id[],
  isLeft: Id,
  { setop_type, setop_all }: SetOperation,
): Operator {
  const calls = [isLeft, `not ${isLeft}`].flatMap(
    (side) =>
      decompose({
        id: translation.newColumn('BIGINT'),
        name: 'count',
        args: [],
        filters: [side],
        reads: [isLeft],
        type: 'BIGINT',
        argumentType: '',
      }) ?? [],
  );
  const reads = calls.map(({ id }) => id);
  const [left, right] = reads;
  const counted = aggregate(both, ids, calls);
  if (!setop_all)
    return filter(counted, [
      { sql: `${left} > 0 and ${right} ${setop_type === 'EXCEPT' ? '=' : '>'} 0`, reads },
    ]);
  const copies = setop_type === 'EXCEPT' ? `${left} - ${right}` : `least(${left}, ${right})`;
  return project(counted, [
    { id: translation.newColumn('BIGINT'), sql: `unnest(range(${copies}))`, reads, expands: true },
  ]);
}
