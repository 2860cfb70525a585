import { messageOf } from '../../../common/errors.js';
import type { Refresh } from '../../../warehouse/dynamic-table.js';
import type { Warehouse } from '../../../warehouse/warehouse.js';
import { Player } from './player.js';
import { describeStep, generateScenario } from './scenario.js';

/** Plays one seed. A failure's message gains the seed and the steps that led to it. */
export async function runCase(warehouse: Warehouse, seed: number): Promise<Refresh[]> {
  const player = new Player(warehouse);
  const taken: string[] = [];
  try {
    for (const step of generateScenario(seed)) {
      taken.push(`  ${describeStep(step)};`);
      await player.take(step);
    }
  } catch (error) {
    const replay = `Replay with GENERATED_SEED=${seed} GENERATED_CASES=1. The steps:`;
    throw new Error([messageOf(error), replay, ...taken].join('\n'), { cause: error });
  }
  return player.refreshes;
}
