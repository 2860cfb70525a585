import { badRequest, refuseUnknown, single } from '../http.js';

export const LIMIT = { usual: 100, most: 10_000 };
export const OPERATORS = ['eq', 'ne', 'lt', 'lte', 'gt', 'gte', 'in', 'contains', 'is'] as const;
const MOST_FILTERS = 32;
const FILTER = new RegExp(`^(.+?):(${OPERATORS.join('|')}):(.*)$`, 's');

export interface Filter {
  readonly column: string;
  readonly operator: (typeof OPERATORS)[number];
  readonly value: string;
}

export interface RowQuery {
  readonly select: readonly string[] | undefined;
  readonly where: readonly Filter[];
  readonly order: readonly { readonly column: string; readonly descends: boolean }[];
  readonly limit: number;
  readonly offset: number;
}

/** Reads the parameters of the rows route. Whether the columns exist is found out later. */
export function parseRowQuery(parameters: URLSearchParams): RowQuery {
  refuseUnknown(parameters, ['select', 'where', 'order', 'limit', 'offset']);
  const list = (name: string) => single(parameters, name)?.split(',');
  const where = parameters.getAll('where');
  if (where.length > MOST_FILTERS) badRequest(`a query takes up to ${MOST_FILTERS} filters.`);
  return {
    select: list('select'),
    where: where.map(parseFilter),
    order: (list('order') ?? []).map((term) => ({
      column: term.replace(/^-/, ''),
      descends: term.startsWith('-'),
    })),
    limit: wholeNumber(parameters, 'limit', LIMIT.most) ?? LIMIT.usual,
    offset: wholeNumber(parameters, 'offset', 2 ** 31 - 1) ?? 0,
  };
}

function parseFilter(text: string): Filter {
  const [, column, operator, value = ''] = FILTER.exec(text) ?? [];
  if (column !== undefined) return { column, operator: operator as Filter['operator'], value };
  return badRequest(
    `where takes COLUMN:OPERATOR:VALUE, not '${text}'. The operators are ${OPERATORS.join(', ')}.`,
  );
}

function wholeNumber(parameters: URLSearchParams, name: string, most: number): number | undefined {
  const text = single(parameters, name);
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
  return badRequest(`${name} takes a whole number from 0 to ${most}, not '${text}'.`);
}
