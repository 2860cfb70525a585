import type { KeyObject } from 'node:crypto';
import { quoteName } from '../../../common/sql.js';
import { snowflakeName } from '../../target.js';
import { type Grant, grantSql, objectSql } from './privileges.js';
import { publicKeyText } from './public-key.js';

export interface Identity {
  readonly user: string;
  readonly role: string;
  readonly publicKey: KeyObject;
}

const WAREHOUSE_OPTIONS = `
  warehouse_size = xsmall
  auto_suspend = 60
  auto_resume = true
  initially_suspended = true`;

/** SQL for an administrator. It holds no secret, and replaces nothing that exists. */
export function setupScript(identity: Identity, grants: readonly Grant[]): string {
  const [user, role] = [quoteName(snowflakeName(identity.user)), quoteName(identity.role)];
  const creations = grants
    .filter(({ isOurs }) => isOurs)
    .map((grant) => {
      const options = grant.on === 'warehouse' ? WAREHOUSE_OPTIONS : '';
      return `create ${objectSql(grant).replace(' ', ' if not exists ')}${options};`;
    });

  return `-- Run this as a user who has the roles SYSADMIN and SECURITYADMIN. It can be run again.
use role sysadmin;

${creations.join('\n')}

use role securityadmin;

create role if not exists ${role};
grant role ${role} to role sysadmin;
${grants.map((grant) => grantSql(grant, identity.role)).join('\n')}

-- A service user has no password. A user who exists already keeps their key and default role.
create user if not exists ${user}
  type = service
  default_role = ${role}
  rsa_public_key = '${publicKeyText(identity.publicKey)}';
grant role ${role} to user ${user};`;
}
