import { UsageError } from '../../common/errors.js';
import { didYouMean } from '../../common/suggest.js';
import { type DynamicModel, isDynamic } from '../build/definitions.js';
import type { Project } from '../project/graph.js';

/** The dynamic tables with these names, or all of them if no name is given. */
export function dynamicModels(project: Project, names: readonly string[] = []): DynamicModel[] {
  const models = [...project.nodes.values()].filter((node) => node.kind === 'model');
  for (const name of names) {
    const model = models.find((candidate) => candidate.name === name);
    if (model === undefined) {
      const hint = didYouMean(
        name,
        models.map((candidate) => candidate.name),
      );
      throw new UsageError(`there is no model named '${name}'.${hint}`);
    }
    const { kind } = model.materialization;
    if (kind !== 'dynamic_table') {
      throw new UsageError(`${name} is materialized as '${kind}', not as 'dynamic_table'.`);
    }
  }
  return models.filter(isDynamic).filter(({ name }) => names.length === 0 || names.includes(name));
}
