import type {
  BaseTable,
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

export function textConstant(value: string): Constant {
  return {
    class: 'CONSTANT',
    type: 'VALUE_CONSTANT',
    alias: '',
    value: { type: { id: 'VARCHAR' }, is_null: false, value },
  };
}

export function operator(
  type: 'STRUCT_EXTRACT' | 'OPERATOR_COALESCE',
  ...children: Expression[]
): Operator {
  return { class: 'OPERATOR', type, alias: '', children };
}

export function equal(left: Expression, right: Expression): Comparison {
  return { class: 'COMPARISON', type: 'COMPARE_EQUAL', alias: '', left, right };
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

/** The name, in lower case, if the expression is a bare one. */
export function bareName(expression: Expression): string | undefined {
  return expression.class === 'COLUMN_REF' && expression.column_names.length === 1
    ? expression.column_names[0]?.toLowerCase()
    : undefined;
}
