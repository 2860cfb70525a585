import { expect, test } from 'vitest';
import type { Warehouse } from '../../../warehouse/warehouse.js';
import { testWarehouse } from '../../support/warehouse.js';
import { runCase } from './run-case.js';

type Fault = (sound: Warehouse) => Partial<Warehouse>;

const neverRefreshes: Fault = () => ({
  refreshDynamicTables: async (keys) =>
    keys.map((key) => {
      const model = key.replace('main.', '');
      return { key, model, action: 'incremental', startedAt: 0, durationMs: 0 };
    }),
});

const alwaysRebuilds: Fault = (sound) => ({
  defineDynamicTable: (definition, options) =>
    sound.defineDynamicTable({ ...definition, refreshMode: 'full' }, options),
});

const explainsAsWhole: Fault = (sound) => ({
  explainDynamicTable: async (definition) =>
    (await sound.explainDynamicTable(definition)).map((stage) => ({ ...stage, strategy: 'whole' })),
});

test.for([
  ['wrong rows', neverRefreshes],
  ['needless rebuild', alwaysRebuilds],
  ['unexpected strategy', explainsAsWhole],
] as const)('the generated cases catch a faulty engine: %s', async ([complaint, fault]) => {
  const sound = await testWarehouse();
  const playCases = async () => {
    for (let seed = 1; seed <= 10; seed++) await runCase({ ...sound, ...fault(sound) }, seed);
  };
  await expect(playCases()).rejects.toThrow(new RegExp(`${complaint}[^]*GENERATED_SEED=`));
});
