import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { Broker } from '../../scripts/broker/broker.js';
import type { Endpoints } from '../../scripts/broker/configuration.js';

declare module 'vitest' {
  interface ProvidedContext {
    broker: Endpoints;
  }
}

/**
 * Starts the broker that all service tests share. WIKIFLOW_TEST_BROKER saves the wait: it names the
 * folder of a running `npm run broker -- --secure`.
 */
export default async function setup(project: TestProject) {
  const running = process.env.WIKIFLOW_TEST_BROKER;
  if (running) {
    project.provide('broker', JSON.parse(readFileSync(join(running, 'endpoints.json'), 'utf8')));
    return undefined;
  }
  const folder = mkdtempSync(join(tmpdir(), 'wikiflow-broker-'));
  const broker = await Broker.create({ folder, secure: true });
  await broker.start();
  project.provide('broker', broker.endpoints);
  return async () => {
    await broker.stop('SIGKILL');
    rmSync(folder, { recursive: true });
  };
}
