import { type DuckDBDecimalType, type DuckDBType, DuckDBTypeId as Id } from '@duckdb/node-api';
import { FORMULA, NUMBER } from '../../../common/csv.js';
import { quoteName, quoteText } from '../../../common/sql.js';
import { DOUBLE_DIGITS } from '../values.js';

// SQL that spells values as `toPlainValue` and `csvLine` do, so that DuckDB can write files by
// itself. Left alone, it would write NaN into JSON, and round 128-bit integers in Parquet.

type Spell = (value: string, type: DuckDBType) => string;

const WIDE_INTEGERS = new Set([Id.BIGINT, Id.UBIGINT, Id.HUGEINT, Id.UHUGEINT]);
const NARROW_INTEGERS = new Set([
  Id.TINYINT,
  Id.SMALLINT,
  Id.INTEGER,
  Id.UTINYINT,
  Id.USMALLINT,
  Id.UINTEGER,
]);
const FLOATS = new Set([Id.FLOAT, Id.DOUBLE]);
const NESTED = new Set([Id.LIST, Id.ARRAY, Id.STRUCT, Id.MAP, Id.UNION]);
export const TIMESTAMPS: ReadonlySet<Id> = new Set([
  Id.TIMESTAMP,
  Id.TIMESTAMP_S,
  Id.TIMESTAMP_MS,
  Id.TIMESTAMP_NS,
  Id.TIMESTAMP_TZ,
]);

/** A cell of CSV or TSV. */
export function asCell(value: string, type: DuckDBType, exact: boolean): string {
  const { typeId } = type;
  if (NESTED.has(typeId)) return `to_json(${asJson(value, type)})::varchar`;
  const text = asText(value, type);
  const isHarmless = WIDE_INTEGERS.has(typeId) || isJsonAlready(type) || TIMESTAMPS.has(typeId);
  if (exact || (isHarmless && type.alias !== 'JSON')) return text;
  return `case when regexp_matches(left(${text}, 1), ${quoteText(FORMULA.source)})
    and not regexp_matches(${text}, ${quoteText(NUMBER.source)}, 'i')
    then '''' || ${text} else ${text} end`;
}

/** A value for `to_json`. A number that a double cannot hold becomes a string. */
export const asJson: Spell = (value, type) => {
  if (NESTED.has(type.typeId)) return eachMember(value, type, asJson);
  if (isJsonAlready(type)) return value;
  const text = asText(value, type);
  const numberIf = (condition: string, as: string): string =>
    `case when ${condition} then to_json(${as}) else to_json(${text}) end`;
  const isSafe = `abs(${value}::double) <= ${Number.MAX_SAFE_INTEGER}`;
  if (WIDE_INTEGERS.has(type.typeId)) return numberIf(isSafe, `${value}::bigint`);
  if (FLOATS.has(type.typeId)) return numberIf(`isfinite(${value})`, value);
  if (type.typeId !== Id.DECIMAL) return text;
  const digits = `length(trim(replace(${text}, '.', ''), '-0'))`;
  return numberIf(`${isSafe} and ${digits} <= ${DOUBLE_DIGITS}`, `${text}::double`);
};

/** A value of a type that Parquet holds exactly. */
export const asParquet: Spell = (value, type) => {
  if (!/HUGEINT|INTERVAL/.test(type.toString())) return value;
  if (type.typeId === Id.MAP) return `map_from_entries(${eachMember(value, type, asParquet)})`;
  if (NESTED.has(type.typeId)) return eachMember(value, type, asParquet);
  const isInteger = WIDE_INTEGERS.has(type.typeId);
  return `${value}::${isInteger ? 'decimal(38, 0)' : 'varchar'}`;
};

function isJsonAlready({ typeId, alias }: DuckDBType): boolean {
  return NARROW_INTEGERS.has(typeId) || typeId === Id.BOOLEAN || alias === 'JSON';
}

function asText(value: string, type: DuckDBType): string {
  if (TIMESTAMPS.has(type.typeId)) return isoTime(value, type);
  if (type.typeId === Id.DECIMAL) return decimalText(value, type);
  if (!FLOATS.has(type.typeId)) return `${value}::varchar`;
  return `case when isnan(${value}) then 'NaN'
    when isinf(${value}) then if(${value} > 0, 'Infinity', '-Infinity')
    else ${value}::varchar end`;
}

/** With milliseconds, and finer digits only where there are any. */
function isoTime(value: string, { typeId }: DuckDBType): string {
  const time = typeId === Id.TIMESTAMP_NS ? value : `${value}::timestamp`;
  const spelled = (fraction: string): string =>
    `strftime(${time}, '%Y-%m-%dT%H:%M:%S.${fraction}Z')`;
  // DuckDB's `%n` overwrites what follows it.
  const withNanos = `rpad(replace(${time}::varchar, ' ', 'T'), 29, '0') || 'Z'`;
  const nanos =
    typeId === Id.TIMESTAMP_NS ? `when epoch_ns(${time}) % 1000 <> 0 then ${withNanos}` : '';
  return `case ${nanos} when epoch_us(${time}) % 1000 <> 0 then ${spelled('%f')}
    else ${spelled('%g')} end`;
}

/** DuckDB leaves out the zero of `0.5` if the type has no room for it. */
function decimalText(value: string, { width, scale }: DuckDBDecimalType): string {
  const text = `${value}::varchar`;
  return width > scale ? text : `regexp_replace(${text}, '0?[.]', '0.')`;
}

/** Applies `spell` inside a nested value. A map becomes a list of keys and values. */
function eachMember(value: string, type: DuckDBType, spell: Spell): string {
  const struct = (names: readonly string[], members: readonly string[]): string => {
    const fields = members.map((member, i) => `${quoteName(names[i] || `_${i + 1}`)} := ${member}`);
    return `case when ${value} is not null then struct_pack(${fields.join(', ')}) end`;
  };
  switch (type.typeId) {
    case Id.LIST:
    case Id.ARRAY:
      return `list_transform(${value}, lambda item: ${spell('item', type.valueType)})`;
    case Id.MAP:
      return `list_transform(map_entries(${value}), lambda entry: struct_pack(
        key := ${spell(`entry['key']`, type.keyType)},
        value := ${spell(`entry['value']`, type.valueType)}))`;
    case Id.STRUCT:
      return struct(
        type.entryNames,
        type.entryTypes.map((entry, i) => spell(`struct_extract_at(${value}, ${i + 1})`, entry)),
      );
    case Id.UNION:
      return struct(
        type.memberTags,
        type.memberTypes.map((member, i) =>
          spell(`union_extract(${value}, ${quoteText(type.memberTags[i] ?? '')})`, member),
        ),
      );
    default:
      return value;
  }
}
