import type { ServerResponse } from 'node:http';
import { WikiflowError } from '../common/errors.js';
import { didYouMean } from '../common/suggest.js';

/** A request that is refused, with a message for whoever sent it. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }
}

export function badRequest(message: string): never {
  throw new HttpError(400, message);
}

/** A warehouse's failure is told as it is. Of a bug, the client learns nothing. */
export function asHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof WikiflowError) return new HttpError(503, error.message);
  return new HttpError(500, 'the server failed. Its log has the cause.');
}

export function send(response: ServerResponse, type: string, body: string | Buffer): void {
  response.setHeader('content-type', type).setHeader('content-length', Buffer.byteLength(body));
  response.end(body);
}

export const JSON_TYPE = 'application/json; charset=utf-8';

export function sendJson(response: ServerResponse, value: unknown): void {
  send(response, JSON_TYPE, JSON.stringify(value));
}

/** A misspelt filter would otherwise give more rows than were asked for, and no error. */
export function refuseUnknown(parameters: URLSearchParams, known: readonly string[]): void {
  for (const name of parameters.keys()) {
    if (!known.includes(name))
      badRequest(
        `there is no parameter '${name}'.${didYouMean(name, known)} This takes ${known.join(', ')}.`,
      );
  }
}

export function single(parameters: URLSearchParams, name: string): string | undefined {
  const [value, ...more] = parameters.getAll(name);
  return more.length === 0 ? value : badRequest(`${name} is given more than once.`);
}
