/** SQL for the rows, as text, that only one of two queries gives. Equal rows count one by one. */
export function differenceSql(actual: string, expected: string): string {
  return `
    with actual_rows as materialized (${actual}), expected_rows as materialized (${expected})
    select 'extra' as fault, d::varchar as row from (from actual_rows except all from expected_rows) d
    union all
    select 'missing', d::varchar from (from expected_rows except all from actual_rows) d`;
}
