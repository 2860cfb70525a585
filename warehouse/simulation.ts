import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { socketAddress } from './duckdb/sharing/address.js';
import { isHostListening } from './duckdb/sharing/guest.js';
import type { DuckDbTarget, Target } from './target.js';

/** Where made-up events go, so that they never mix with real ones. */
export function simulationOf(target: Target): DuckDbTarget {
  if (target.path === ':memory:') return target;
  const database = `${target.database}_simulated`;
  return { ...target, database, path: join(dirname(target.path), `${database}.duckdb`) };
}

/** Whether a simulation is running while there is no real database that it could be taken for. */
export async function hasOnlySimulation(target: Target): Promise<boolean> {
  const { path } = simulationOf(target);
  return !existsSync(target.path) && existsSync(path) && isHostListening(socketAddress(path));
}
