import type { Logger } from '../../../common/log.js';
import type { Target } from '../../../warehouse/target.js';
import type { Node } from '../graph.js';
import type { Scope } from '../jinja/host.js';
import type { Place, Problems } from '../problems.js';
import type { Field } from '../yaml/field.js';

/** A `ref()`, or with `sourceName` a `source()`. */
export interface Reference {
  readonly sourceName?: string;
  readonly name: string;
  readonly at: Place;
}

/** The SQL that stands for a reference. */
export type Resolve = (reference: Reference) => string;

/** A node as its own files describe it, before its references are resolved. */
export interface Draft {
  readonly node: Node;
  readonly at: Place;
  /** Where a model's `target_lag` is set. */
  readonly lagAt?: Place;
  readonly enabled: boolean;
  readonly references: readonly Reference[];
  /** Models and tests only. */
  readonly render?: (resolve: Resolve) => string;
}

/** What reading any node of a package takes. */
export interface Package {
  readonly packageName: string;
  readonly root: string;
  /** dbt_project.yml. */
  readonly settings: Field;
  readonly target: Target;
  readonly scope: Scope;
  readonly problems: Problems;
  readonly log: Logger;
}
