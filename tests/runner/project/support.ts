import { formatProblem, ProjectError } from '../../../common/errors.js';
import { silentLogger } from '../../../common/log.js';
import type { Project } from '../../../runner/project/graph.js';
import { loadProject, type ProjectOptions } from '../../../runner/project/load-project.js';
import { type Files, tempFolder } from '../../support/folders.js';

type Options = Partial<ProjectOptions>;

/** Loads a project named `shop`, and keeps its warnings. */
export async function load(files: Files, options: Options = {}) {
  const warnings: string[] = [];
  const project = await loadProject({
    projectDir: tempFolder({ 'dbt_project.yml': 'name: shop', ...files }),
    env: {},
    log: { ...silentLogger, warn: (message) => void warnings.push(message) },
    ...options,
  });
  return { ...project, warnings };
}

export async function problemsOf(files: Files, options?: Options) {
  try {
    await load(files, options);
    return [];
  } catch (error) {
    if (error instanceof ProjectError) return error.problems.map(formatProblem);
    throw error;
  }
}

export function named(project: Project, name: string) {
  const node = [...project.nodes.values()].find((candidate) => candidate.name === name);
  if (node === undefined) throw new Error(`no node is named ${name}`);
  return node;
}

export function sqlOf(project: Project, name: string) {
  const node = named(project, name);
  if (node.kind !== 'model' && node.kind !== 'test') throw new Error(`${name} has no SQL`);
  return project.compile(node);
}
