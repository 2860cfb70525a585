import { folded, STAR, selectOf, tableRef } from '../syntax/nodes.js';
import type { Cte, Query } from '../syntax/tree.js';
import { Unsupported, unlessUnsupported } from '../unsupported.js';
import { translateFrom } from './from.js';
import { translateOpaque } from './opaque.js';
import { scopeOf } from './scope.js';
import { translateSelect } from './select.js';
import { translateSetOperation } from './set-operations.js';
import { subqueryPlanner } from './subqueries.js';
import type { Relation, Surroundings, Translation } from './translation.js';

/** Turns a syntax tree into a graph of operators. Each SELECT in it falls back by itself. */
export function translateQuery(translation: Translation, root: Query): Promise<Relation> {
  function translate(query: Query, outer: Surroundings): Promise<Relation> {
    const surroundings = query.cte_map.map.reduce(withCte, outer);
    const body = { ...query, cte_map: { map: [] } };
    return unlessUnsupported(
      () => understand(body, surroundings),
      (obstacle) => translateOpaque(translation, surroundings, body, obstacle),
    );
  }

  async function understand(query: Query, surroundings: Surroundings): Promise<Relation> {
    const context = subqueryPlanner(translation, surroundings);
    if (query.type === 'SELECT_NODE')
      return translateSelect(context, query, await translateFrom(context, query.from_table));
    if (query.type !== 'SET_OPERATION_NODE')
      throw new Unsupported('it is a kind of query that wikiflow does not know');
    const combined = await translateSetOperation(translation, surroundings, query);
    return translateSelect(
      context,
      { ...selectOf([STAR]), modifiers: query.modifiers },
      scopeOf(combined, ''),
    );
  }

  /** A CTE is translated when it is first read, and its readers share its stages. */
  function withCte(outer: Surroundings, cte: Cte): Surroundings {
    const { aliases, query } = cte.value;
    const translateCte = async (): Promise<Relation> => {
      if (query.node.type !== 'RECURSIVE_CTE_NODE')
        return scopeOf(await translate(query.node, outer), '', aliases);
      const readingItself = { ...selectOf([STAR], tableRef(cte.key)), cte_map: { map: [cte] } };
      return translateOpaque(
        translation,
        outer,
        readingItself,
        new Unsupported(`${cte.key} is recursive`),
      );
    };
    let relation: Promise<Relation> | undefined;
    return {
      ...outer,
      ctes: new Map(outer.ctes).set(folded(cte.key), () => (relation ??= translateCte())),
    };
  }

  return translate(root, { ctes: new Map(), translate });
}
