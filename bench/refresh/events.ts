import { copyFileSync, existsSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../common/package.js';
import { Simulation } from '../../ingest/simulator/simulation.js';
import type { Warehouse } from '../../warehouse/warehouse.js';
import { CoreProject } from './core-project.js';

/** New events for each measured refresh. */
export const NEW_EVENTS = 3000;
export const CACHE = join(packageRoot(), '.cache/bench');

const RAW = { schema: 'main', name: 'wikichanges' };
const BATCH_EVENTS = 32_768;

/** The simulated stream, read on from wherever it was left. */
export class Feed {
  readonly #simulation = new Simulation({ seed: 1 });

  constructor(private position = 0) {}

  async land(warehouse: Warehouse, count: number): Promise<void> {
    const end = this.position + count;
    let landing: Promise<void> | undefined;
    while (this.position < end) {
      const records = Array.from({ length: Math.min(BATCH_EVENTS, end - this.position) }, () => ({
        content: Buffer.from(this.#simulation.event(this.position++).json),
      }));
      await landing;
      landing = warehouse.land(RAW, { records, rejects: [] });
    }
    await landing;
  }
}

/** A project with this many raw events and no model built. The database is kept under .cache/. */
export async function projectWithEvents(folder: string, count: number): Promise<CoreProject> {
  const project = await CoreProject.create(folder);
  const cached = join(CACHE, `raw-${count}.duckdb`);
  if (existsSync(cached)) copyFileSync(cached, project.target.path);
  else {
    await project.whileOpen((warehouse) => new Feed().land(warehouse, count));
    mkdirSync(CACHE, { recursive: true });
    copyFileSync(project.target.path, `${cached}.partial`);
    renameSync(`${cached}.partial`, cached);
  }
  return project;
}

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}
