// Columns go by their place (c0, c1, …), so that no name of the user's can clash with ours.

/** A `with` clause whose `latest` has a relation's rows, each with an id that only its values decide. */
export function latestRowsSql(relation: string, width: number, key: readonly number[]): string {
  const all = idsOf([...Array(width).keys()]);
  return `with numbered (${all.join(', ')}) as (select * from ${relation}),
digested as (select *, ${digestSql(all)} as digest, ${digestSql(idsOf(key))} as key_digest from numbered),
latest as (select *, digest || '-' || row_number() over (partition by digest order by digest) as id from digested)`;
}

/** What is remembered of a row that was sent. */
export function recordSql(key: readonly number[]): string {
  return ['id', 'key_digest', ...idsOf(key)].join(', ');
}

/** Rows that are `added`, keys that are `removed`, and rows that are `outdated` without notice. */
export function differenceSql(
  sent: string,
  { columns, key }: { readonly columns: readonly string[]; readonly key: readonly number[] },
): string {
  const all = idsOf([...columns.keys()]);
  const keyOnly = all.map((id, place) => (key.includes(place) ? id : 'null'));
  const fate =
    key.length === 0
      ? `'outdated'`
      : `iff(key_digest in (select key_digest from latest), 'outdated', 'removed')`;
  return `select 'added' as fate, id, key_digest, ${all.join(', ')} from latest where id not in (select id from ${sent})
union all
select ${fate}, id, key_digest, ${keyOnly.join(', ')} from ${sent} where id not in (select id from latest)`;
}

function idsOf(places: readonly number[]): string[] {
  return places.map((place) => `c${place}`);
}

function digestSql(ids: readonly string[]): string {
  return `sha2(to_json(array_construct(${ids.join(', ')})))`;
}
