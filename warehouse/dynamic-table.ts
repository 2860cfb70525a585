import type { Relation } from './relation.js';

/** Milliseconds, or `downstream`: as fresh as the tables that read it need. */
export type TargetLag = number | 'downstream';
export type RefreshMode = 'auto' | 'incremental' | 'full';
