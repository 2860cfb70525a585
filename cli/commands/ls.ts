import type { Node } from '../../runner/project/graph.js';
import { loadProject } from '../../runner/project/load-project.js';
import { selectNodes } from '../../runner/project/selection.js';
import type { Invocation, Outcome } from '../invocation.js';

interface Options {
  readonly select?: string[];
  readonly exclude?: string[];
  readonly resourceType?: Node['kind'][];
  readonly output: 'name' | 'path' | 'json';
}

export async function run(invocation: Invocation, options: Options): Promise<Outcome> {
  const { resourceType, output } = options;
  const project = await loadProject(invocation);
  const nodes = selectNodes(project, options).filter(
    ({ kind }) => resourceType?.includes(kind) ?? true,
  );
  if (output === 'json') invocation.print(JSON.stringify(nodes.map(describe)));
  else for (const node of nodes) invocation.print(output === 'path' ? node.file : selectorOf(node));
  return 0;
}

function selectorOf(node: Node): string {
  return node.kind === 'source' ? `source:${node.sourceName}.${node.name}` : node.name;
}

function describe(node: Node): object {
  return {
    unique_id: node.id,
    name: node.name,
    resource_type: node.kind,
    original_file_path: node.file,
    materialized: node.kind === 'model' ? node.materialization.kind : null,
    tags: node.tags,
    depends_on: { nodes: node.dependsOn },
  };
}
