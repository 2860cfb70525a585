export interface TypedColumn {
  readonly name: string;
  readonly type: string;
}

export interface TableName {
  readonly database?: string;
  readonly schema?: string;
  readonly name: string;
}

/** A table whose changes the warehouse can tell. */
export interface Input {
  readonly key: string;
  readonly name: string;
  /** A dynamic table, a large table that only grows, or a small one that may change in any way. */
  readonly kind: 'dynamic' | 'growing' | 'small';
}

export type Found =
  | { readonly kind: 'input'; readonly input: Input; readonly columns: readonly TypedColumn[] }
  | {
      readonly kind: 'view';
      readonly sql: string;
      readonly schema: string;
      readonly columns: readonly TypedColumn[];
    }
  | { readonly kind: 'untracked'; readonly reason: string }
  | { readonly kind: 'collated' };

export interface FunctionFacts {
  readonly isAggregate: boolean;
  readonly isStable: boolean;
  readonly takesLambda: boolean;
  /** If it is a macro, the expression of each overload. */
  readonly definitions: readonly string[];
}

/** All that planning needs from DuckDB. Nothing here reads or writes rows. */
export interface Catalog {
  /** The JSON of `json_serialize_sql`. */
  serialize(sql: string): Promise<string>;
  /** The SQL of `json_deserialize_sql`, for each of these. */
  deserialize(trees: readonly string[]): Promise<string[]>;
  /** The columns of a SELECT, or undefined if it does not bind. */
  describe(sql: string): Promise<TypedColumn[] | undefined>;
  /** `within` is the schema of the view that names the table, if a view does. */
  findTable(name: TableName, within?: string): Promise<Found>;
  findFunction(name: string): Promise<FunctionFacts | undefined>;
}
