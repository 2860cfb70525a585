import type {
  BaseTable,
  Call,
  Cast,
  ColumnRef,
  Comparison,
  Constant,
  Expression,
  Operator,
  Select,
  Star,
  TableRef,
} from './tree.js';

export function columnRef(name: string, alias = ''): ColumnRef {
  return { class: 'COLUMN_REF', type: 'COLUMN_REF', alias, column_names: [name] };
}

export function constant(value: Constant['value']): Constant {
  return { class: 'CONSTANT', type: 'VALUE_CONSTANT', alias: '', value };
}

export function textConstant(value: string): Constant {
  return constant({ type: { id: 'VARCHAR' }, is_null: false, value });
}

export function cast(child: Expression, type: Cast['cast_type']): Cast {
  return {
    class: 'CAST',
    type: 'OPERATOR_CAST',
    alias: '',
    child,
    cast_type: type,
    try_cast: false,
  };
}

export function castToText(child: Expression): Cast {
  return cast(child, { id: 'VARCHAR' });
}

export function call(name: string, ...children: Expression[]): Call {
  return {
    class: 'FUNCTION',
    type: 'FUNCTION',
    alias: '',
    function_name: name,
    schema: '',
    children,
    filter: null,
    order_bys: { type: 'ORDER_MODIFIER', orders: [] },
    distinct: false,
  };
}

export function operator(
  type: 'STRUCT_EXTRACT' | 'OPERATOR_COALESCE' | 'OPERATOR_IS_NOT_NULL',
  ...children: Expression[]
): Operator {
  return { class: 'OPERATOR', type, alias: '', children };
}

export function conjunction(children: readonly Expression[]): Operator {
  return { class: 'CONJUNCTION', type: 'CONJUNCTION_AND', alias: '', children };
}

export function comparison(
  type: 'COMPARE_EQUAL' | 'COMPARE_NOT_DISTINCT_FROM',
  left: Expression,
  right: Expression,
): Comparison {
  return { class: 'COMPARISON', type, alias: '', left, right };
}

/** DuckDB stores no struct without field names, such as `(a, b)`. With names it compares the same. */
export function withFieldNames(expression: Expression): Expression {
  if (expression.class !== 'FUNCTION' || expression.function_name !== 'row') return expression;
  const children = expression.children.map((field, i) => ({
    ...withFieldNames(field),
    alias: `field${i}`,
  }));
  return { ...expression, function_name: 'struct_pack', children };
}

export const STAR: Star = {
  class: 'STAR',
  type: 'STAR',
  alias: '',
  relation_name: '',
  exclude_list: [],
  qualified_exclude_list: [],
  replace_list: [],
  rename_list: [],
  columns: false,
  expr: null,
};

export function tableRef(name: string): BaseTable {
  return {
    type: 'BASE_TABLE',
    alias: '',
    sample: null,
    catalog_name: '',
    schema_name: '',
    table_name: name,
  };
}

export function selectOf(
  items: readonly Expression[],
  from: TableRef = { type: 'EMPTY', alias: '', sample: null },
): Select {
  return {
    type: 'SELECT_NODE',
    modifiers: [],
    cte_map: { map: [] },
    select_list: items,
    from_table: from,
    where_clause: null,
    group_expressions: [],
    group_sets: [],
    aggregate_handling: 'STANDARD_HANDLING',
    having: null,
    qualify: null,
    sample: null,
  };
}

/** The value of a literal such as the 1 of `group by 1`. */
export function integerOf(expression: Expression | null): number | undefined {
  if (expression?.class !== 'CONSTANT') return undefined;
  const { type, value } = expression.value;
  return ['INTEGER', 'BIGINT'].includes(type.id) && typeof value === 'number' ? value : undefined;
}

/** DuckDB ignores the case of ASCII letters alone: `É` and `é` are two names. */
export function folded(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

/** The name, in lower case, if the expression is a bare one. */
export function bareName(expression: Expression): string | undefined {
  return expression.class === 'COLUMN_REF' && expression.column_names.length === 1
    ? folded(expression.column_names[0] ?? '')
    : undefined;
}
