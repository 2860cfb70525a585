import type { Catalog } from '../catalog.js';
import { Unsupported } from '../unsupported.js';
import { cast, selectOf, textConstant } from './nodes.js';
import type { Constant, Expression, Query } from './tree.js';

type Serialized =
  | { readonly error: true; readonly error_message: string }
  | { readonly error: false; readonly statements: readonly { readonly node: Query }[] };

/** A JSON string, which is left alone, or a number that `JSON.parse` would round, refuse or make an integer. */
const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|(-?(?:Infinity|(?:\d{16}|\d+[.e])[\d.e+-]*))|\d+/g;
const KEPT_DIGITS = /\{"digits":"([^"]+)"\}/g;

export async function parseQuery(catalog: Catalog, sql: string): Promise<Query> {
  const json = (await catalog.serialize(sql)).replace(STRING_OR_NUMBER, (token, digits?: string) =>
    digits === undefined ? token : JSON.stringify({ digits }),
  );
  const parsed = JSON.parse(json, revive) as Serialized;
  const [statement] = parsed.error ? [] : parsed.statements;
  if (statement === undefined) {
    throw new Unsupported(
      'DuckDB gives no syntax tree for it',
      'If it is a `pivot`, list the values with `in`.',
    );
  }
  return statement.node;
}

export async function printQuery(catalog: Catalog, query: Query): Promise<string> {
  return (await catalog.deserialize([serialized(query)])).join('');
}

export async function printExpressions(
  catalog: Catalog,
  expressions: readonly Expression[],
): Promise<string[]> {
  if (expressions.length === 0) return [];
  const selects = expressions.map((expression) =>
    serialized(selectOf([{ ...expression, alias: '' }])),
  );
  return (await catalog.deserialize(selects)).map((sql) => sql.slice('SELECT '.length));
}

function serialized(node: Query): string {
  return JSON.stringify({ error: false, statements: [{ node }] }).replace(KEPT_DIGITS, '$1');
}

/** Drops text positions, so that equal expressions compare equal. */
function revive(field: string, value: unknown): unknown {
  if (field === 'query_location') return undefined;
  const isConstant =
    typeof value === 'object' && value !== null && 'class' in value && value.class === 'CONSTANT';
  return isConstant ? keepingItsType(value as Constant) : value;
}

/** DuckDB prints `1.5e0` as `1.5`, a decimal, and `1.` as `1`, an integer. A cast survives. */
function keepingItsType(constant: Constant): object {
  const { type, value } = constant.value;
  if (type.id !== 'DOUBLE' && !(type.id === 'DECIMAL' && type.type_info?.scale === 0))
    return constant;
  const text = typeof value === 'number' ? String(value) : (value as { digits?: string }).digits;
  const child = text === undefined ? { ...constant, alias: '' } : textConstant(text);
  return { ...cast(child, type), alias: constant.alias };
}
