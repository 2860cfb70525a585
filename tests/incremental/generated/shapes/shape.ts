import type { Expressions } from '../expressions.js';

/** Writes one SELECT. Each call of `input` gives a name or a subquery for it to read. */
export type Shape = (e: Expressions, input: () => string) => string;
