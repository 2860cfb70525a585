import { formatDuration } from '../../common/duration.js';
import { printable } from '../../common/printable.js';
import { type NodeResult, isFailure } from '../../runner/build/node-result.js';
import { runGraph } from '../../runner/build/run-graph.js';
import type { Node } from '../../runner/project/graph.js';
import { selectNodes } from '../../runner/project/selection.js';
import type { Invocation, Outcome } from '../invocation.js';
import { publishOnce } from '../publishing.js';
import { withProject } from '../session.js';
import type { Builder } from '../usage/project.js';

const KINDS: Record<Builder, readonly Node['kind'][]> = {
  build: ['seed', 'model', 'test'],
  run: ['model'],
  test: ['test'],
  seed: ['seed'],
};

interface Options {
  readonly select?: string[];
  readonly exclude?: string[];
  readonly fullRefresh?: boolean;
}

/** `build`, `run`, `test` and `seed` differ only in the kinds of node that they take. */
export function builder(name: Builder) {
  return (invocation: Invocation, options: Options): Promise<Outcome> =>
    withProject(invocation, async (project, warehouse) => {
      const { log, signal, print } = invocation;
      const nodes = selectNodes(project, options).filter(({ kind }) => KINDS[name].includes(kind));
      const width = Math.max(0, ...nodes.map((node) => node.name.length));
      const results = await runGraph(project, warehouse, nodes, {
        fullRefresh: options.fullRefresh,
        signal,
        onResult: (result) => print(resultLine(result, width)),
      });

      const failures = results.filter(isFailure);
      for (const { node, message } of failures) {
        const subject = node.kind === 'test' ? `${node.file}: ${node.name}` : node.file;
        log.error(message.startsWith(node.file) ? message : `${subject}: ${message}`, {
          node: node.id,
        });
      }
      log.info(results.length === 0 ? `Nothing to ${name}.` : summary(results));
      const built = results.filter(({ status }) => status === 'success').map(({ node }) => node);
      const isPublished = await publishOnce(invocation, warehouse, built);
      return failures.length === 0 && isPublished ? 0 : 1;
    });
}

function resultLine({ node, status, message, durationMs }: NodeResult, width: number): string {
  const kind = node.kind === 'model' ? node.materialization.kind.replace('_', ' ') : node.kind;
  const took = status === 'skipped' ? '' : formatDuration(durationMs);
  const detail = status === 'error' ? '' : message;
  return printable(
    `${status.padEnd(7)}  ${kind.padEnd(13)}  ${node.name.padEnd(width)}  ${took.padStart(6)}  ${detail}`,
  ).trimEnd();
}

function summary(results: readonly NodeResult[]): string {
  const counts = new Map<string, number>();
  for (const { status } of results) counts.set(status, (counts.get(status) ?? 0) + 1);
  return `Done: ${[...counts].map(([status, count]) => `${count} ${status}`).join(', ')}.`;
}
