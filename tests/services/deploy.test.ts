// No container engine is needed, and none is used: these checks are static, or in plain folders.
import { spawn } from 'node:child_process';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { validate } from 'dockerfile-utils';
import { expect, onTestFinished, test } from 'vitest';
import { packageRoot } from '../../common/package.js';
import { pythonEnvironment } from '../../scripts/python.js';
import { tempFolder } from '../support/folders.js';
import { shell } from './fresh-clone.js';
import { IS_FULL } from './size.js';

const DEPLOY = join(packageRoot(), 'deploy');
const read = (file: string) => readFileSync(join(DEPLOY, file), 'utf8');

test('the Compose file and the manifests fit their schemas, and misspelt ones do not', async () => {
  const bin = await pythonEnvironment('schemas', ['check-jsonschema', 'kubernetes-validate']);
  const compose = (file: string) =>
    shell(DEPLOY, join(bin, 'check-jsonschema'), '--builtin-schema', 'vendor.compose-spec', file);
  const kubernetes = (...files: string[]) =>
    shell(DEPLOY, join(bin, 'kubernetes-validate'), '--strict', ...files);
  await compose('compose.yaml');
  await kubernetes(
    ...['service', 'settings', 'stateful-set'].map((name) => `kubernetes/${name}.yaml`),
  );

  const misspelt = tempFolder({
    'compose.yaml': read('compose.yaml').replace('healthcheck', 'health_check'),
    'set.yaml': read('kubernetes/stateful-set.yaml').replace('livenessProbe', 'livenesProbe'),
  });
  await expect(compose(join(misspelt, 'compose.yaml'))).rejects.toThrow('Command failed');
  await expect(kubernetes(join(misspelt, 'set.yaml'))).rejects.toThrow('Command failed');
});

test('the Dockerfile passes a linter, and ends as a user other than root', () => {
  expect(validate(read('Dockerfile'))).toEqual([]);
  expect(
    read('Dockerfile')
      .match(/^USER .*/gm)
      ?.at(-1),
  ).toBe('USER 1000:1000');
});

test.runIf(IS_FULL)(
  'the files that the Dockerfile copies are enough to build the models and serve them',
  async () => {
    const [builder, image] = [tempFolder(), tempFolder()];
    for (const [, part] of read('Dockerfile.dockerignore').matchAll(/^!(.+)/gm))
      cpSync(join(packageRoot(), part), join(builder, part), { recursive: true });
    await shell(builder, 'sh', '-c', /^RUN (npm .*)/m.exec(read('Dockerfile'))[1]);
    for (const [, sources] of read('Dockerfile').matchAll(/^COPY --from=build (.+) \S+$/gm)) {
      for (const part of sources.replaceAll('/app/', '').split(' '))
        cpSync(join(builder, part), join(image, part), { recursive: true });
    }
    expect(existsSync(join(image, 'node_modules/typescript'))).toBe(false);
    expect(await shell(image, 'dist/cli/bin.cjs', 'build')).toMatch(
      /success .* wikichanges_most_edited/,
    );

    const server = spawn('dist/cli/bin.cjs', ['serve', '--port', '0'], { cwd: image });
    onTestFinished(() => void server.kill());
    let log = '';
    server.stderr.on('data', (text) => (log += text));
    await expect.poll(() => log, { timeout: 60_000 }).toMatch(/http:\S+\n/);
    for (const path of ['', 'healthz', 'readyz', 'api/models/wiki_stats/rows'])
      expect((await fetch(/http:\S+/.exec(log)[0] + path)).status, path).toBe(200);
  },
);
