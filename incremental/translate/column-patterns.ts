import { quoteName } from '../../common/sql.js';
import { viewSql } from '../plan/operations.js';
import { folded, columnRef } from '../syntax/nodes.js';
import { printExpressions } from '../syntax/parser.js';
import type { Expression, Star } from '../syntax/tree.js';
import { contains, findAll, identityOf, substitute } from '../syntax/walk.js';
import { Unsupported } from '../unsupported.js';
import { type ScopeColumn, findColumn, sameName } from './scope.js';
import type { Translation } from './translation.js';

/** Spells out `columns(…)`, `* like '…'` and `struct.*` as one item for each column that DuckDB matches. */
export async function expandPatterns(
  translation: Translation,
  columns: readonly ScopeColumn[],
  item: Expression,
): Promise<Expression[]> {
  const [star, ...others] = findAll(item, (part) => part.class === 'STAR');
  if (star === undefined) return [item];
  if (star === item && !star.columns) return spreadStruct(translation, columns, star);
  const visible = columns.filter(({ needsTable }) => !needsTable);
  const isPlain =
    star.replace_list.length + star.rename_list.length === 0 &&
    others.every((other) => identityOf(other) === identityOf(star)) &&
    !contains(item, ({ type }) => type === 'OPERATOR_UNPACK') &&
    new Set(visible.map(({ name }) => folded(name))).size === visible.length;
  const obstacle = new Unsupported(
    'it uses * or columns(…) in an unusual way',
    'List the columns.',
  );
  if (!isPlain) throw obstacle;

  const rows = viewSql(
    { columns: visible, order: [] },
    translation.standIn(visible.map(({ id }) => id)),
  );
  const [table, anotherTable] = new Set(visible.map((column) => column.table));
  const from = `(${rows}) as ${quoteName((anotherTable === undefined && table) || '_joined')}`;
  const namesOf = async (expression: Expression): Promise<string[]> => {
    const [sql] = await printExpressions(translation.catalog, [expression]);
    const alias = expression.alias === '' ? '' : ` as ${quoteName(expression.alias)}`;
    const described = await translation.catalog.describe(`select ${sql}${alias} from ${from}`);
    if (described === undefined) throw obstacle;
    return described.map(({ name }) => name);
  };

  const matched = await namesOf({ ...(star.columns ? star : item), alias: '' });
  const names = item === star && item.alias === '' ? matched : await namesOf(item);
  if (matched.some((name) => findColumn(visible, name) === undefined)) throw obstacle;
  return matched.map((name, i) => {
    const column = columnRef(name);
    const expression = star.columns
      ? substitute(item, (part) => (part.class === 'STAR' ? column : undefined))
      : column;
    const isBare = expression.class === 'COLUMN_REF' && item.alias === '';
    return { ...expression, alias: isBare ? '' : (names[i] ?? '') };
  });
}

/** Any other star is left for `expandStar`. */
async function spreadStruct(
  translation: Translation,
  columns: readonly ScopeColumn[],
  star: Star,
): Promise<Expression[]> {
  const { relation_name: name, replace_list, rename_list } = star;
  const isOfTable = name === '' || columns.some(({ table }) => sameName(table, name));
  const id = isOfTable ? undefined : findColumn(columns, name);
  if (id === undefined || replace_list.length + rename_list.length > 0) return [star];
  const [sql] = await printExpressions(translation.catalog, [{ ...star, relation_name: id }]);
  const fields = await translation.describe(`select ${sql} from ${translation.standIn([id])}`);
  return fields.map((field) => ({ ...columnRef(name), column_names: [name, field.name] }));
}
