import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { median, repeat, run, type Suite, wikiflow } from './harness.js';

const startup: Suite = async ({ quick, scratch }) => {
  const emptyScript = join(scratch(), 'empty.cjs');
  writeFileSync(emptyScript, '');
  // The two alternate, so that a busy moment slows both.
  const pairs = await repeat(quick ? 5 : 31, async () => ({
    ours: await wikiflow(['--help']),
    empty: await run(process.execPath, [emptyScript]),
  }));
  return [
    {
      name: 'wikiflow --help',
      unit: 'ms',
      ours: median(pairs.map(({ ours }) => ours.ms)),
      baseline: { name: 'empty Node process', value: median(pairs.map(({ empty }) => empty.ms)) },
      target: { on: 'ratio', atMost: 3 },
    },
  ];
};

export default startup;
