import { WikiflowError } from '../../common/errors.js';
import { counted } from '../../common/printable.js';
import { subquery } from '../../common/sql.js';
import { collectRows } from '../../warehouse/rows.js';
import type { Warehouse } from '../../warehouse/warehouse.js';
import type { Model, Node, Project, Seed, Test } from '../project/graph.js';
import { type DynamicModel, dynamicDefinition, isDynamic } from './definitions.js';
import type { NodeResult } from './node-result.js';

export interface Run {
  readonly project: Project;
  readonly warehouse: Warehouse;
  readonly fingerprint: (node: Node) => Promise<string>;
  readonly fullRefresh: boolean;
  readonly signal?: AbortSignal;
}

type Verdict = Omit<NodeResult, 'node' | 'durationMs'>;

/** Builds a model or seed, or runs a test. A failure is a result, not an exception. */
export async function runNode(run: Run, node: Model | Seed | Test): Promise<NodeResult> {
  const began = performance.now();
  const verdict = await work(run, node).catch((error: unknown): Verdict => {
    if (!(error instanceof WikiflowError)) throw error;
    return { status: 'error', message: error.message };
  });
  return { node, durationMs: performance.now() - began, ...verdict };
}

function work(run: Run, node: Model | Seed | Test): Promise<Verdict> {
  if (node.kind === 'test') return runTest(run, node);
  if (node.kind === 'seed') return loadSeed(run, node);
  return isDynamic(node) ? defineDynamicTable(run, node) : buildModel(run, node);
}

async function runTest({ project, warehouse, signal }: Run, test: Test): Promise<Verdict> {
  const sql = `select count(*) from ${subquery(await project.compile(test))} as failures`;
  const failures = Number((await collectRows(warehouse.query(sql, signal))).rows[0]?.[0]);
  if (failures === 0) return { status: 'pass', message: '' };
  return {
    status: test.severity === 'warn' ? 'warn' : 'fail',
    message: counted(failures, 'failing row'),
  };
}

async function loadSeed(
  { project, warehouse, fingerprint, signal }: Run,
  seed: Seed,
): Promise<Verdict> {
  const { readSeed } = await import('../project/seeds/read-seed.js');
  const data = await readSeed(project.root, seed);
  await warehouse.build(
    { kind: 'seed', relation: seed.relation, data, fingerprint: await fingerprint(seed) },
    signal,
  );
  return { status: 'success', message: counted(data.rows.length, 'row') };
}

async function buildModel(
  { project, warehouse, fingerprint, signal }: Run,
  model: Model,
): Promise<Verdict> {
  const { rows } = await warehouse.build(
    {
      kind: model.materialization.kind === 'table' ? 'table' : 'view',
      relation: model.relation,
      sql: await project.compile(model),
      fingerprint: await fingerprint(model),
    },
    signal,
  );
  return { status: 'success', message: rows === undefined ? '' : counted(rows, 'row') };
}

async function defineDynamicTable(
  { project, warehouse, fullRefresh, signal }: Run,
  model: DynamicModel,
): Promise<Verdict> {
  const definition = await dynamicDefinition(project, model);
  const refreshes = await warehouse.defineDynamicTable(
    definition,
    { rebuild: fullRefresh },
    signal,
  );
  const failure = refreshes.find(({ action }) => action === 'failed');
  if (failure === undefined) {
    return {
      status: 'success',
      message: refreshes.at(-1)?.action.replace('_', ' ') ?? 'kept',
      refreshes,
    };
  }
  const whose = failure.model === model.name ? '' : `its upstream ${failure.model} failed: `;
  return { status: 'error', message: whose + failure.reason, refreshes };
}
