import { messageOf } from '../common/errors.js';

export const MAX_RECORD_BYTES = 16 * 1024 * 1024;

export type Screened = { readonly content: Buffer } | { readonly reason: string };

/** Decides whether a record can be stored, and gives the bytes to store or the reason why not. */
export function screenRecord(content: Buffer): Screened {
  try {
    const value: unknown = JSON.parse(content.toString());
    const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
    return isObject ? { content } : { reason: 'not a JSON object' };
  } catch (error) {
    return { reason: `not valid JSON: ${messageOf(error)}` };
  }
}
