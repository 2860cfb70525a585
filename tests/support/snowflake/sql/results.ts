import { type DuckDBResultReader, DuckDBTypeId } from '@duckdb/node-api';

/** A result as it goes over the wire: every cell is text. */
export interface Result {
  rowtype: { name: string; type: string; scale?: number; precision?: number; nullable: true }[];
  rowset: (string | null)[][];
}

const seconds = (micros: bigint) => {
  const digits = String(micros < 0n ? -micros : micros).padStart(7, '0');
  return `${micros < 0n ? '-' : ''}${digits.slice(0, -6)}.${digits.slice(-6)}000`;
};
const real = (value) => String(value).replace('Infinity', 'inf');

function wireType(type): [Omit<Result['rowtype'][0], 'name' | 'nullable'>, (value) => string] {
  if (type.alias === 'JSON') return [{ type: 'variant' }, String];
  switch (type.typeId) {
    case DuckDBTypeId.BOOLEAN:
      return [{ type: 'boolean' }, (value) => (value ? '1' : '0')];
    case DuckDBTypeId.TINYINT:
    case DuckDBTypeId.SMALLINT:
    case DuckDBTypeId.INTEGER:
    case DuckDBTypeId.BIGINT:
    case DuckDBTypeId.HUGEINT:
      return [{ type: 'fixed', precision: 38, scale: 0 }, String];
    case DuckDBTypeId.DECIMAL:
      return [{ type: 'fixed', precision: type.width, scale: type.scale }, String];
    case DuckDBTypeId.DOUBLE:
      return [{ type: 'real' }, real];
    case DuckDBTypeId.DATE:
      return [{ type: 'date' }, ({ days }) => String(days)];
    case DuckDBTypeId.TIME:
      return [{ type: 'time', scale: 9 }, ({ micros }) => seconds(micros)];
    case DuckDBTypeId.TIMESTAMP:
      return [{ type: 'timestamp_ntz', scale: 9 }, ({ micros }) => seconds(micros)];
    case DuckDBTypeId.TIMESTAMP_TZ:
      return [{ type: 'timestamp_tz', scale: 9 }, ({ micros }) => `${seconds(micros)} 1440`];
    case DuckDBTypeId.BLOB:
      return [{ type: 'binary' }, ({ bytes }) => Buffer.from(bytes).toString('hex').toUpperCase()];
    default:
      return [{ type: 'text' }, String];
  }
}

export function fromDuckDb(reader: DuckDBResultReader): Result {
  const types = reader.columnTypes().map(wireType);
  return {
    rowtype: reader.columnNames().map((name, i) => ({ name, ...types[i][0], nullable: true })),
    rowset: reader
      .getRows()
      .map((row) => row.map((cell, i) => (cell === null ? null : types[i][1](cell)))),
  };
}

/** For results that the server makes up. Dates become timestamps, and objects OBJECTs. */
export function fromObjects(objects: Record<string, unknown>[]): Result {
  const names = Object.keys(objects[0] ?? { name: '' });
  const typeOf = (value) => {
    if (value instanceof Date) return { type: 'timestamp_ltz', scale: 3 };
    if (typeof value === 'number') return { type: 'real' };
    if (typeof value === 'bigint') return { type: 'fixed', precision: 38, scale: 0 };
    return { type: typeof value === 'object' ? 'object' : 'text' };
  };
  const spell = (value) => {
    if (value instanceof Date) return (value.getTime() / 1000).toFixed(3);
    return typeof value === 'object' ? JSON.stringify(value) : String(value);
  };
  return {
    rowtype: names.map((name) => ({
      name,
      ...typeOf(objects.find((row) => row[name] !== undefined)?.[name]),
      nullable: true,
    })),
    rowset: objects.map((row) =>
      names.map((name) => (row[name] === undefined ? null : spell(row[name]))),
    ),
  };
}

export const done = () => fromObjects([{ status: 'Statement executed successfully.' }]);
