import { textLiteral } from '../../../warehouse/literal.js';
import type { Target } from '../../../warehouse/target.js';
import type { Field } from '../yaml/field.js';

/** What a test is about, as SQL. `to` is the relation that its `to:` argument names. */
export interface Subject {
  readonly model: string;
  readonly column: string;
  readonly to: string;
}

export interface BuiltInTest {
  readonly required: readonly string[];
  readonly optional?: readonly string[];
  /** Reads the arguments now, so that their faults show with the rest; the SQL comes later. */
  prepare(
    argument: (name: string) => Field | undefined,
    target: Target,
  ): (subject: Subject) => string;
}

/** Each selects the rows that dbt's test of the same name does. */
export const BUILT_IN_TESTS: ReadonlyMap<string, BuiltInTest> = new Map<string, BuiltInTest>([
  ['not_null', { required: [], prepare: () => notNull }],
  ['unique', { required: [], prepare: () => unique }],
  ['accepted_values', { required: ['values'], optional: ['quote'], prepare: acceptedValues }],
  ['relationships', { required: ['to', 'field'], prepare: relationships }],
]);

function notNull({ model, column }: Subject): string {
  return `select ${column}
from ${model}
where ${column} is null`;
}

function unique({ model, column }: Subject): string {
  return `select ${column} as unique_field, count(*) as n_records
from ${model}
where ${column} is not null
group by ${column}
having count(*) > 1`;
}

function acceptedValues(argument: (name: string) => Field | undefined, target: Target) {
  const quotes = argument('quote')?.boolean() ?? true;
  // A null in the list would make `not in` pass every row, and null rows pass anyway.
  const values = argument('values')?.texts() ?? [];
  if (values.length === 0) argument('values')?.reject("'values' is empty.");
  const list = values.map((value) => (quotes ? textLiteral(target, value) : value)).join(', ');
  return ({ model, column }: Subject) => `with all_values as (
    select ${column} as value_field, count(*) as n_records
    from ${model}
    group by ${column}
)

select *
from all_values
where value_field not in (${list})`;
}

function relationships(argument: (name: string) => Field | undefined) {
  const field = argument('field')?.text();
  return ({ model, column, to }: Subject) => `with child as (
    select ${column} as from_field
    from ${model}
    where ${column} is not null
),

parent as (
    select ${field} as to_field
    from ${to}
)

select from_field
from child
left join parent on child.from_field = parent.to_field
where parent.to_field is null`;
}
