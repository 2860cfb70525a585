import type { Relation } from '../../warehouse/relation.js';
import type { Warehouse } from '../../warehouse/warehouse.js';
import type { Model, Node, Project, Seed, Test } from '../project/graph.js';
import { ancestorsOf } from '../project/selection.js';
import { fingerprinter } from './definitions.js';
import { type NodeResult, isFailure } from './node-result.js';
import { runNode } from './run-node.js';

type Runnable = Model | Seed | Test;

export interface RunOptions {
  readonly fullRefresh?: boolean;
  readonly signal?: AbortSignal;
  readonly onResult?: (result: NodeResult) => void;
}

/** Runs nodes, which come in graph order. A failure skips what reads it, and nothing else. */
export async function runGraph(
  project: Project,
  warehouse: Warehouse,
  nodes: readonly Node[],
  { fullRefresh = false, signal, onResult }: RunOptions = {},
): Promise<NodeResult[]> {
  await createRawTables(project, warehouse);
  const run = { project, warehouse, fullRefresh, signal, fingerprint: fingerprinter(project) };
  const results: NodeResult[] = [];
  const failed: Node[] = [];
  for (const node of testsEarly(nodes.filter(isRunnable))) {
    const obstacle = failed.length === 0 ? undefined : findObstacle(project, node, failed);
    const result: NodeResult =
      obstacle === undefined
        ? await runNode(run, node)
        : { node, status: 'skipped', message: `${obstacle.name} failed`, durationMs: 0 };
    if (isFailure(result)) failed.push(node);
    results.push(result);
    onResult?.(result);
  }
  return results;
}

export function rawTables(project: Project): Relation[] {
  return [...project.nodes.values()].flatMap((node) =>
    node.kind === 'source' && node.isRaw ? node.relation : [],
  );
}

export async function createRawTables(project: Project, warehouse: Warehouse): Promise<void> {
  const tables = rawTables(project);
  if (tables.length > 0) await warehouse.createRawTables(tables);
}

export function isRunnable(node: Node): node is Runnable {
  return node.kind === 'model' ? node.materialization.kind !== 'ephemeral' : node.kind !== 'source';
}

/** Puts each test right after the last node that it reads, in time to stop that node's readers. */
function testsEarly(nodes: readonly Runnable[]): Runnable[] {
  const places = new Map(nodes.map((node, place) => [node.id, place]));
  const placeOf = (node: Runnable, place: number): number => {
    if (node.kind !== 'test') return place;
    const parents = node.dependsOn.map(
      (id) => places.get(id) ?? (id.startsWith('source.') ? -1 : place),
    );
    return Math.max(-1, ...parents) + 0.5;
  };
  return nodes
    .map((node, place) => ({ node, place: placeOf(node, place) }))
    .sort((a, b) => a.place - b.place)
    .map(({ node }) => node);
}

/** As in dbt, a failed test stops the models that are downstream of everything it reads. */
function findObstacle(project: Project, node: Node, failed: readonly Node[]): Node | undefined {
  const upstream = new Set(ancestorsOf(project, [node]).map(({ id }) => id));
  return failed.find(({ id, kind, dependsOn }) =>
    kind === 'test'
      ? node.kind !== 'test' &&
        dependsOn.length > 0 &&
        dependsOn.every((read) => read !== node.id && upstream.has(read))
      : upstream.has(id),
  );
}
