import type { Id, NamedColumn } from '../plan/operations.js';
import { folded, columnRef, operator, textConstant } from '../syntax/nodes.js';
import type { Expression, QualifiedColumn, Star } from '../syntax/tree.js';
import { Unsupported } from '../unsupported.js';
import type { Relation } from './translation.js';

export interface ScopeColumn extends NamedColumn {
  /** The alias of its table. The shared column of a `using` join has none. */
  readonly table: string;
  /** One side of a `using` column: it answers only to `table.name`. */
  readonly needsTable?: boolean;
}

/** A FROM clause, translated. */
export interface Scope extends Relation {
  readonly columns: readonly ScopeColumn[];
}

export function sameName(a: string, b: string): boolean {
  return folded(a) === folded(b);
}

/** Names a relation's columns as a FROM clause does: by `aliases` first, and never twice. */
export function scopeOf(relation: Relation, table: string, aliases: readonly string[] = []): Scope {
  const taken = new Set<string>();
  const columns = relation.columns.map(({ name: given, id }, i) => {
    const base = aliases[i] ?? given;
    let name = base;
    for (let n = 1; taken.has(folded(name)); n++) name = `${base}_${n}`;
    taken.add(folded(name));
    return { name, id, table };
  });
  return { ...relation, columns };
}

export function findColumn(
  columns: readonly ScopeColumn[],
  name: string,
  table?: string,
): Id | undefined {
  const [found, another] = columns.filter(
    (column) =>
      sameName(column.name, name) &&
      (table === undefined ? !column.needsTable : sameName(column.table, table)),
  );
  if (another !== undefined) throw new Unsupported(`the name ${name} is ambiguous`);
  return found?.id;
}

/** As in DuckDB, `a.b` is table a's column b if there is one, and else a field of the column a. */
export function resolveColumn(
  columns: readonly ScopeColumn[],
  parts: readonly string[],
): Expression | undefined {
  for (let place = Math.min(3, parts.length - 1); place >= 0; place--) {
    const isSchemaLike = place < 2 || findColumn(columns, parts[1] ?? '', parts[0]) === undefined;
    const id = isSchemaLike ? findColumn(columns, parts[place] ?? '', parts[place - 1]) : undefined;
    if (id === undefined || (place > 1 && findColumn(columns, parts[0] ?? '') !== undefined))
      continue;
    return withFields(columnRef(id), parts.slice(place + 1));
  }
  return undefined;
}

export function withFields(struct: Expression, fields: readonly string[]): Expression {
  return fields.reduce(
    (inner, field) => operator('STRUCT_EXTRACT', inner, textConstant(field)),
    struct,
  );
}

/** Each column that `*` stands for, or the expression that `replace` puts in its place. */
export function expandStar(
  columns: readonly ScopeColumn[],
  star: Star,
): (NamedColumn & { replacement?: Expression })[] {
  const table = star.relation_name;
  const covered = columns.filter((column) =>
    table === '' ? !column.needsTable : sameName(column.table, table),
  );
  if (covered.length === 0)
    throw new Unsupported(`it spreads the struct ${table}`, 'Select the fields by name.');
  const isNamedBy = (column: ScopeColumn, name: QualifiedColumn): boolean => {
    if (!sameName(column.name, name.column)) return false;
    if (name.table !== '' && column.table === '')
      throw new Unsupported('it qualifies a `using` column after *');
    return name.table === '' || sameName(column.table, name.table);
  };
  const excluded = [
    ...star.exclude_list.map((column) => ({ table: '', column })),
    ...star.qualified_exclude_list,
  ];
  return covered
    .filter((column) => !excluded.some((name) => isNamedBy(column, name)))
    .map((column) => ({
      id: column.id,
      name: star.rename_list.find(({ key }) => isNamedBy(column, key))?.value ?? column.name,
      replacement: star.replace_list.find(({ key }) => sameName(key, column.name))?.value,
    }));
}
