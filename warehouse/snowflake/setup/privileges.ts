import { quoteName } from '../../../common/sql.js';
import type { Footprint } from '../../footprint.js';
import type { SnowflakeTarget } from '../../target.js';

/** Privileges on one object. */
export interface Grant {
  readonly privileges: readonly string[];
  readonly on: 'warehouse' | 'database' | 'schema' | 'table';
  readonly path: readonly string[];
  /** Whether the object is there for wikiflow, and so is created by the set-up. */
  readonly isOurs: boolean;
}

const TO_BUILD = ['usage', 'create table', 'create view', 'create dynamic table'];

/**
 * All that the role needs, each object after the one that holds it. The role owns what it creates,
 * which covers loading, refreshing and monitoring.
 */
export function grantsNeeded(target: SnowflakeTarget, footprint: Footprint): Grant[] {
  const grants = new Map<string, Grant>();
  const need = (on: Grant['on'], path: string[], isOurs: boolean, privileges = ['usage']) => {
    const key = JSON.stringify([on, path]);
    if (!grants.has(key)) grants.set(key, { privileges, on, path, isOurs });
  };
  for (const name of [target.warehouse, ...footprint.warehouses]) {
    if (name !== undefined) need('warehouse', [name], true);
  }
  for (const { database = target.database, schema } of [target, ...footprint.builds]) {
    need('database', [database], true);
    need('schema', [database, schema], true, TO_BUILD);
  }
  for (const { database = target.database, schema, name } of footprint.reads) {
    need('database', [database], false);
    need('schema', [database, schema], false);
    need('table', [database, schema, name], false, ['select']);
  }
  return [...grants.values()];
}

export function objectSql({ on, path }: Grant): string {
  return `${on} ${path.map(quoteName).join('.')}`;
}

export function grantSql(grant: Grant, role: string): string {
  return `grant ${grant.privileges.join(', ')} on ${objectSql(grant)} to role ${quoteName(role)};`;
}
