import { quoteName } from '../../common/sql.js';
import { relationSql } from '../../warehouse/relation.js';
import type { Catalog } from './catalog.js';
import type { Draft, Reference, Resolve } from './nodes/draft.js';
import { fail } from './problems.js';
import { prependCtes, trimStatement } from './sql-text.js';

/** A query without its ephemeral models, and those that it names directly. */
interface Rendered {
  readonly sql: string;
  readonly ephemerals: ReadonlySet<Draft>;
}

/** Renders nodes to SQL that stands alone. Each node is rendered once. */
export class Compiler {
  readonly #rendered = new Map<Draft, Rendered>();

  constructor(private readonly catalog: Catalog) {}

  compile(draft: Draft): string {
    return this.#inline(this.#renderNode(draft));
  }

  compileInline(render: (resolve: Resolve) => string): string {
    return this.#inline(this.#render(render, (reference) => this.catalog.find(reference)));
  }

  #renderNode(draft: Draft): Rendered {
    let rendered = this.#rendered.get(draft);
    if (rendered !== undefined) return rendered;

    const parents = new Set(draft.references.map((reference) => this.catalog.find(reference)));
    rendered = this.#render(draft.render ?? (() => ''), (reference) => {
      const parent = this.catalog.find(reference);
      return parents.has(parent) ? parent : failHidden(reference);
    });
    if (rendered.sql === '') fail(draft.at, 'it compiles to no SQL.');
    this.#rendered.set(draft, rendered);
    return rendered;
  }

  #render(render: (resolve: Resolve) => string, find: (reference: Reference) => Draft): Rendered {
    const ephemerals = new Set<Draft>();
    const sql = render((reference) => {
      const parent = find(reference);
      const { node } = parent;
      if (node.kind === 'model' && node.materialization.kind === 'ephemeral') {
        ephemerals.add(parent);
      } else if ('relation' in node) {
        return relationSql(node.relation);
      }
      return cteName(parent);
    });
    return { sql: trimStatement(sql), ephemerals };
  }

  #inline({ sql, ephemerals }: Rendered): string {
    const ctes = new Map<string, string>();
    const add = (draft: Draft): void => {
      if (ctes.has(cteName(draft))) return;
      const rendered = this.#renderNode(draft);
      rendered.ephemerals.forEach(add);
      ctes.set(cteName(draft), rendered.sql);
    };
    ephemerals.forEach(add);
    return prependCtes(sql, ctes);
  }
}

function cteName({ node }: Draft): string {
  const name = `__dbt__cte__${node.name}`;
  return /^\w+$/.test(name) ? name : quoteName(name);
}

function failHidden({ sourceName, name, at }: Reference): never {
  const call = sourceName === undefined ? `ref('${name}')` : `source('${sourceName}', '${name}')`;
  fail(
    at,
    `${call} is reached only when compiling, so the graph misses it. ` +
      `Add the line: -- depends_on: {{ ${call} }}`,
  );
}
