import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, extname, join, relative } from 'node:path';
import { counted } from '../../common/printable.js';
import { loadProject } from '../../runner/project/load-project.js';
import { selectNodes } from '../../runner/project/selection.js';
import type { Invocation, Outcome } from '../invocation.js';

export async function run(
  invocation: Invocation,
  options: { select?: string[]; exclude?: string[] },
): Promise<Outcome> {
  const project = await loadProject(invocation);
  const nodes = selectNodes(project, options).filter(
    (node) => node.kind === 'model' || node.kind === 'test',
  );
  const folder = join(project.targetPath, 'compiled', project.name);
  const models = nodes.filter(({ kind }) => kind === 'model');
  for (const node of nodes) {
    const sql = await project.compile(node);
    // As in dbt, the tests of a YAML file go in a folder of that file's name.
    const inYaml = join(node.file, `${node.name.replace(/[^\p{L}\p{N}_-]/gu, '_')}.sql`);
    const file = join(folder, extname(node.file) === '.sql' ? node.file : inYaml);
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, `${sql}\n`);
    if (options.select !== undefined && models.length === 1 && node === models[0])
      invocation.print(sql);
  }
  invocation.log.info(`Wrote ${counted(nodes.length, 'file')} under ${relative('.', folder)}.`);
  return 0;
}
