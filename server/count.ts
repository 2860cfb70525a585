import type { ServerResponse } from 'node:http';
import { DAY, SECOND } from '../common/duration.js';
import { WikiflowError } from '../common/errors.js';
import { relationSql } from '../warehouse/relation.js';
import { collectRows } from '../warehouse/rows.js';
import { HttpError, badRequest, send, sendJson, single } from './http.js';
import { nodeNamed } from './names.js';
import type { Pipeline } from './pipeline.js';
import { bound, knex, raw } from './rows/builder.js';
import { timestampOperand } from './rows/operands.js';
import type { QueryGate } from './rows/query-gate.js';
import { unreadable } from './rows/row-reader.js';

const MODEL = 'activity_per_second';
const LONGEST_SECONDS = (10 * DAY) / SECOND;
/** The last second of the year 9999. */
const LATEST = 253_402_300_799;
export const CALLBACK = /^[A-Za-z_$][\w$]{0,127}$/;

export async function sendCount(
  { live }: Pipeline,
  gate: QueryGate,
  {
    parameters,
    response,
    signal,
  }: { parameters: URLSearchParams; response: ServerResponse; signal: AbortSignal },
): Promise<void> {
  const [start, end] = [epochSeconds(parameters, 'start'), epochSeconds(parameters, 'end')];
  const callback = single(parameters, 'callback');
  if (callback !== undefined && !CALLBACK.test(callback))
    badRequest('callback takes a plain name, such as onCount.');
  if (start > end) badRequest('start is after end.');
  if (end - start > LONGEST_SECONDS)
    throw new HttpError(413, 'start and end are over ten days apart.');
  if (end > LATEST) badRequest('start and end take epoch seconds, not milliseconds.');

  const node = nodeNamed(live.project, MODEL);
  const query = knex
    .select(raw('coalesce(sum(edits), 0)'), raw('coalesce(sum(delta_len), 0)'))
    .from(raw(relationSql(node.relation)));
  for (const [sign, seconds] of [
    ['>=', start],
    ['<=', end],
  ] as const) {
    const { sql, parameter } = timestampOperand(
      new Date(seconds * SECOND).toISOString().slice(0, 19),
    );
    query.whereRaw(`starts_at ${sign} ${sql}`, [parameter]);
  }
  const { rows } = await gate.run(bound(query), collectRows, signal).catch((error: unknown) => {
    throw error instanceof WikiflowError ? unreadable(node, error) : error;
  });
  const [changes, bytes] = rows[0] ?? [];
  const count = { changes, bytes };
  if (callback === undefined) return sendJson(response, count);
  send(response, 'text/javascript; charset=utf-8', `${callback}(${JSON.stringify(count)});`);
}

function epochSeconds(parameters: URLSearchParams, name: string): number {
  const text =
    single(parameters, name) ?? badRequest(`${name} is missing. It takes epoch seconds.`);
  return /^\d{1,15}$/.test(text)
    ? Number(text)
    : badRequest(`${name} takes epoch seconds, not '${text}'.`);
}
