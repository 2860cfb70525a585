import { Members } from '../jinja/host.js';

/** A relation prints as its SQL, and has the parts that dbt's object has. */
export class RelationValue extends Members {
  override readonly typeName = 'relation';

  constructor(
    private readonly sql: string,
    targetDatabase: string,
  ) {
    const parts = [...sql.matchAll(/"((?:[^"]|"")*)"/g)].map(([, part = '']) =>
      part.replaceAll('""', '"'),
    );
    const [name = '', schema, database = targetDatabase] = parts.reverse();
    super(schema === undefined ? {} : { database, schema, name, identifier: name, table: name });
  }

  override text(): string {
    return this.sql;
  }

  override key(): string {
    return `relation ${this.sql}`;
  }
}
