import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { silentLogger } from '../../common/log.js';
import { packageRoot } from '../../common/package.js';
import { dynamicDefinition, isDynamic } from '../../runner/build/definitions.js';
import { loadProject } from '../../runner/project/load-project.js';
import type { DynamicTableDefinition } from '../../warehouse/dynamic-table.js';
import { openWarehouse } from '../../warehouse/open.js';
import type { DuckDbTarget } from '../../warehouse/target.js';
import type { Warehouse } from '../../warehouse/warehouse.js';
import { type Run, wikiflow } from '../harness.js';

/** Each comes after what it reads. */
export const CORE_MODELS = {
  wikichanges_parsed: 'models/staging/wikichanges_parsed.sql',
  wikichanges_bot_edits: 'models/marts/wikichanges_bot_edits.sql',
  wikichanges_most_edited: 'models/marts/wikichanges_most_edited.sql',
};

export function copyCoreFiles(folder: string): void {
  const parts = ['dbt_project.yml', 'macros', 'models/sources.yml', ...Object.values(CORE_MODELS)];
  for (const part of parts) {
    cpSync(join(packageRoot(), part), join(folder, part), { recursive: true });
  }
}

/** The shipped project, cut down to the core models, with a database of its own. */
export class CoreProject {
  private constructor(
    private readonly folder: string,
    readonly target: DuckDbTarget,
    readonly definitions: readonly DynamicTableDefinition[],
  ) {}

  static async create(folder: string): Promise<CoreProject> {
    copyCoreFiles(folder);
    const env = { WIKIFLOW_DATABASE: join(folder, 'bench.duckdb') };
    const project = await loadProject({ projectDir: folder, env, log: silentLogger });
    const models = [...project.nodes.values()].filter(isDynamic);
    const inOrder = Object.keys(CORE_MODELS).flatMap((name) =>
      models.filter((m) => m.name === name),
    );
    const definitions = await Promise.all(
      inOrder.map((model) => dynamicDefinition(project, model)),
    );
    return new CoreProject(folder, project.target, definitions);
  }

  /** Runs the real command. */
  command(...args: string[]): Promise<Run> {
    return wikiflow(args, { cwd: this.folder, env: { WIKIFLOW_DATABASE: this.target.path } });
  }

  /** Holds the database open in this process, as `up` would. */
  async whileOpen<T>(work: (warehouse: Warehouse) => Promise<T>): Promise<T> {
    const warehouse = await openWarehouse(this.target, silentLogger);
    try {
      return await work(warehouse);
    } finally {
      await warehouse.close();
    }
  }
}
