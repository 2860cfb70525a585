import { folded } from '../syntax/nodes.js';
import { parseQuery } from '../syntax/parser.js';
import type { BaseTable } from '../syntax/tree.js';
import { Unsupported } from '../unsupported.js';
import type { Relation, Surroundings, Translation } from './translation.js';

/** A CTE, a view or a table. */
export async function translateTable(
  translation: Translation,
  surroundings: Surroundings,
  ref: BaseTable,
): Promise<Relation> {
  const { catalog_name: database, schema_name: schema, table_name: name } = ref;
  const cte = schema === '' ? surroundings.ctes.get(folded(name)) : undefined;
  if (cte !== undefined) return cte();

  const found = await translation.catalog.findTable(
    { database: database || undefined, schema: schema || undefined, name },
    surroundings.schema,
  );
  if (found.kind === 'collated') {
    translation.hasCollation = true;
    throw new Unsupported(`${name} has a collation`);
  }
  if (found.kind === 'untracked') throw new Unsupported(found.reason);
  if (found.kind === 'input') {
    const columns = translation.newColumns(found.columns);
    const ids = columns.map(({ id }) => id);
    return {
      operator: { kind: 'scan', input: found.input, ids, inputs: [], columns: ids },
      columns,
      order: [],
    };
  }

  const query = await parseQuery(translation.catalog, found.sql);
  const view = await surroundings.translate(query, {
    ...surroundings,
    ctes: new Map(),
    schema: found.schema,
  });
  if (view.columns.length !== found.columns.length)
    throw new Unsupported(`the view ${name} is out of date`);
  return {
    ...view,
    columns: view.columns.map(({ id }, i) => ({ id, name: found.columns[i]?.name ?? '' })),
  };
}
