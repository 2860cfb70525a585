import { isAbsolute, sep } from 'node:path';

export const STANDARD_INPUT = '-';

/** Where an input is. The working folder may change while it is read, to serve a guest's query. */
export interface Location {
  /** As it was typed, for messages. */
  readonly name: string;
  /** Absolute, or `STANDARD_INPUT`. */
  readonly path: string;
}

export function locate(typed: string, folder = process.cwd()): Location {
  if (typed === STANDARD_INPUT) return { name: 'standard input', path: typed };
  // `resolve` would misread `link/..`, and take an empty name for the folder itself.
  return { name: typed, path: typed === '' || isAbsolute(typed) ? typed : folder + sep + typed };
}
