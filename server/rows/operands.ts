import type { Column, Parameter } from '../../warehouse/rows.js';
import { badRequest } from '../http.js';

/** A value from a URL, and the SQL around its `?` that gives it the column's type. */
export interface Operand {
  readonly sql: string;
  readonly parameter: Parameter;
}

interface Kind {
  readonly types: RegExp;
  readonly expected: string;
  read(text: string): Operand | undefined;
}

/** In a URL, the plus of an offset often arrives as a space. */
const ISO_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?:(:\d\d)(\.\d{1,6})?)?(Z|[-+ ]\d\d:\d\d)?)?$/;

const cast = (parameter: string, type: string): Operand => ({
  sql: `cast(? as ${type})`,
  parameter,
});

const KINDS: readonly Kind[] = [
  { types: /^VARCHAR$/, expected: 'text', read: (text) => ({ sql: '?', parameter: text }) },
  {
    types: /^BOOLEAN$/,
    expected: 'true or false',
    read: (text) =>
      /^(true|false)$/.test(text) ? { sql: '?', parameter: text === 'true' } : undefined,
  },
  {
    types: /^(U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|DECIMAL\([\d, ]+\))$/,
    expected: 'a number',
    read(text) {
      const [, whole, fraction = ''] = /^-?(\d+)(?:\.(\d{1,18}))?$/.exec(text) ?? [];
      if (whole === undefined || whole.length + fraction.length > 38) return undefined;
      return cast(
        text,
        fraction === '' && whole.length <= 18 ? 'bigint' : `decimal(38, ${fraction.length})`,
      );
    },
  },
  ...['double', 'float'].map((type) => ({
    types: new RegExp(`^${type}$`, 'i'),
    expected: 'a number',
    read: (text: string) =>
      /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i.test(text) && Number.isFinite(Number(text))
        ? cast(text, type)
        : undefined,
  })),
  {
    types: /^(DATE|TIMESTAMP(_[MN]?S| WITH TIME ZONE)?)$/,
    expected: 'an ISO 8601 date or time',
    read(text) {
      const [, day, minute = '00:00', second = ':00', fraction = '', zone = 'Z'] =
        ISO_TIME.exec(text) ?? [];
      // JavaScript would take February 30 for a day in March.
      const isDay = new Date(`${day}T00:00Z`).toJSON()?.startsWith(`${day}T`);
      const utc = new Date(`${day}T${minute}${second}${zone.replace(' ', '+')}`).toJSON();
      return isDay && /^\d/.test(utc ?? '')
        ? timestampOperand(utc.slice(0, 19) + fraction)
        : undefined;
    },
  },
];

/** `utc` is ISO 8601 without a zone. */
export function timestampOperand(utc: string): Operand {
  return cast(utc.replace('T', ' '), 'timestamp');
}

/** Whether a column is compared and ordered as it is. Any other is compared as its text. */
export function isScalar({ type }: Column): boolean {
  return KINDS.some(({ types }) => types.test(type));
}

export function operandFor({ name, type }: Column, text: string): Operand {
  const kind = KINDS.find(({ types }) => types.test(type));
  if (kind === undefined) return { sql: '?', parameter: text };
  return kind.read(text) ?? badRequest(`${name} takes ${kind.expected}, not '${text}'.`);
}
