import { afterAll, describe } from 'vitest';
import { startSnowflake } from '../../support/snowflake/server.js';
import { memoryTarget } from '../../support/warehouse.js';
import { testContract } from './contract.js';

const server = await startSnowflake();
afterAll(server.close);

describe('DuckDB', () => {
  testContract(() => memoryTarget);
});
describe('snowflake-sdk and our local server', () => {
  testContract(() => server.target);
});
