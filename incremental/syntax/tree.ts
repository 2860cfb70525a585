// The parts of DuckDB's syntax tree that planning looks at. The field names are DuckDB's.

export type Expression =
  | ColumnRef
  | Constant
  | Cast
  | Call
  | WindowCall
  | Star
  | Lambda
  | Subquery
  | Comparison
  | Between
  | Operator
  | PlannedSubquery
  | OtherExpression;

interface Node<Class extends string> {
  readonly class: Class;
  readonly type: string;
  readonly alias: string;
}

export interface ColumnRef extends Node<'COLUMN_REF'> {
  readonly column_names: readonly string[];
}

export interface Constant extends Node<'CONSTANT'> {
  readonly value: {
    readonly type: { readonly id: string; readonly type_info?: { readonly scale?: number } | null };
    readonly is_null: boolean;
    readonly value?: unknown;
  };
}

export interface Call extends Node<'FUNCTION'> {
  readonly function_name: string;
  readonly catalog?: string;
  readonly schema: string;
  readonly children: readonly Expression[];
  readonly filter: Expression | null;
  readonly order_bys: { readonly type: 'ORDER_MODIFIER'; readonly orders: readonly OrderBy[] };
  readonly distinct: boolean;
}

export interface WindowCall extends Node<'WINDOW'> {
  readonly function_name: string;
  readonly children: readonly Expression[];
  readonly partitions: readonly Expression[];
  readonly orders: readonly OrderBy[];
  readonly arg_orders: readonly OrderBy[];
  readonly start: string;
  readonly end: string;
}

export interface Star extends Node<'STAR'> {
  readonly relation_name: string;
  readonly exclude_list: readonly string[];
  readonly qualified_exclude_list: readonly QualifiedColumn[];
  readonly replace_list: readonly { readonly key: string; readonly value: Expression }[];
  readonly rename_list: readonly { readonly key: QualifiedColumn; readonly value: string }[];
  /** `columns(…)`, and the `all` of `order by all`. */
  readonly columns: boolean;
  readonly expr: Expression | null;
}

export interface QualifiedColumn {
  readonly table: string;
  readonly column: string;
}

/** Both `x -> x + 1` and JSON's `j -> 'key'` parse as this. */
export interface Lambda extends Node<'LAMBDA'> {
  readonly lhs: Expression;
  readonly expr: Expression;
}

export interface Subquery extends Node<'SUBQUERY'> {
  readonly subquery_type: 'SCALAR' | 'EXISTS' | 'ANY';
  readonly subquery: { readonly node: Query };
  readonly child: Expression | null;
  readonly comparison_type: string;
}

export interface Comparison extends Node<'COMPARISON'> {
  readonly left: Expression;
  readonly right: Expression;
}

export interface Between extends Node<'BETWEEN'> {
  readonly input: Expression;
  readonly lower: Expression;
  readonly upper: Expression;
}

export interface Operator extends Node<'OPERATOR' | 'CONJUNCTION'> {
  readonly children: readonly Expression[];
}

/** Ours: stands for a subquery that has been planned, and holds its links to the outer query. */
export interface PlannedSubquery extends Node<'PLANNED_SUBQUERY'> {
  readonly index: number;
  readonly operand: Expression | null;
  readonly correlation: readonly Expression[];
}

export interface Cast extends Node<'CAST'> {
  readonly child: Expression;
  readonly cast_type: Constant['value']['type'];
  readonly try_cast: boolean;
}

export type OtherExpression = Node<'CASE' | 'COLLATE' | 'PARAMETER' | 'POSITIONAL_REFERENCE'>;

export interface OrderBy {
  readonly type: string;
  readonly null_order: string;
  readonly expression: Expression;
}

export type Modifier =
  | { readonly type: 'DISTINCT_MODIFIER'; readonly distinct_on_targets: readonly Expression[] }
  | { readonly type: 'ORDER_MODIFIER'; readonly orders: readonly OrderBy[] }
  | {
      readonly type: 'LIMIT_MODIFIER' | 'LIMIT_PERCENT_MODIFIER';
      readonly limit: Expression | null;
      readonly offset: Expression | null;
    };

export type Query = Select | SetOperation | (QueryBase & { readonly type: 'RECURSIVE_CTE_NODE' });

interface QueryBase {
  readonly modifiers: readonly Modifier[];
  readonly cte_map: { readonly map: readonly Cte[] };
}

export interface Cte {
  readonly key: string;
  readonly value: { readonly aliases: readonly string[]; readonly query: { readonly node: Query } };
}

export interface Select extends QueryBase {
  readonly type: 'SELECT_NODE';
  readonly select_list: readonly Expression[];
  readonly from_table: TableRef;
  readonly where_clause: Expression | null;
  readonly group_expressions: readonly Expression[];
  /** Indexes into `group_expressions`. An empty set may be null. */
  readonly group_sets: readonly (readonly number[] | null)[];
  /** `FORCE_AGGREGATES` is `group by all`. */
  readonly aggregate_handling: string;
  readonly having: Expression | null;
  readonly qualify: Expression | null;
  readonly sample: object | null;
}

export interface SetOperation extends QueryBase {
  readonly type: 'SET_OPERATION_NODE';
  readonly setop_type: 'UNION' | 'UNION_BY_NAME' | 'EXCEPT' | 'INTERSECT';
  readonly setop_all: boolean;
  readonly left: Query;
  readonly right: Query;
}

export type TableRef =
  | BaseTable
  | SubqueryRef
  | TableFunction
  | Join
  | Pivot
  | Ref<'EMPTY' | 'EXPRESSION_LIST' | 'SHOW_REF'>;

interface Ref<Type extends string> {
  readonly type: Type;
  readonly alias: string;
  readonly sample: object | null;
  readonly column_name_alias?: readonly string[];
}

export interface BaseTable extends Ref<'BASE_TABLE'> {
  readonly catalog_name: string;
  readonly schema_name: string;
  readonly table_name: string;
}

export interface SubqueryRef extends Ref<'SUBQUERY'> {
  readonly subquery: { readonly node: Query };
}

export interface TableFunction extends Ref<'TABLE_FUNCTION'> {
  readonly function: Call;
  readonly with_ordinality: string;
}

/** Also `unpivot`, which has `unpivot_names` and no aggregates. */
export interface Pivot extends Ref<'PIVOT'> {
  readonly source: TableRef;
  readonly aggregates: readonly Expression[];
  readonly unpivot_names: readonly string[];
  readonly pivots: readonly PivotColumn[];
  readonly groups: readonly string[];
  readonly include_nulls: boolean;
}

export interface PivotColumn {
  readonly pivot_expressions: readonly Expression[];
  readonly entries: readonly {
    readonly values: readonly Constant['value'][];
    readonly star_expr: Expression | null;
    readonly alias: string;
  }[];
}

export interface Join extends Ref<'JOIN'> {
  readonly left: TableRef;
  readonly right: TableRef;
  readonly condition: Expression | null;
  readonly join_type: 'INNER' | 'LEFT' | 'RIGHT' | 'FULL' | 'OUTER' | 'SEMI' | 'ANTI';
  readonly ref_type: 'REGULAR' | 'NATURAL' | 'CROSS' | 'POSITIONAL' | 'ASOF';
  readonly using_columns: readonly string[];
}
