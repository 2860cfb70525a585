// npm run bench [-- NAME…] [--quick]. Exits 1 when a full run misses a target.
import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { type Suite, withScratch } from './harness.js';
import { describeHardware, formatMeasures, meetsTarget } from './report.js';

/** These take half an hour. */
const ONLY_WHEN_NAMED = ['soak'];

const urlOf = (file: string): URL => new URL(file, import.meta.url);

/** A suite is a file here with a default export. Helpers and peers' programs are never loaded. */
function suiteNames(): string[] {
  return readdirSync(urlOf('.'))
    .filter((file) => file.endsWith('.ts'))
    .filter((file) => /^export default /m.test(readFileSync(urlOf(file), 'utf8')))
    .map((file) => basename(file, '.ts'));
}

const { values, positionals } = parseArgs({
  options: { quick: { type: 'boolean', default: false } },
  allowPositionals: true,
});
const { quick } = values;
const known = suiteNames();
const unknown = positionals.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark '${unknown}'. Choose from: ${known.join(', ')}.`);
  process.exit(2);
}

console.log(describeHardware());
if (quick) console.log('A quick run uses small inputs; the targets are set for a full one.');
const usual = known.filter((name) => !ONLY_WHEN_NAMED.includes(name));
for (const name of positionals.length > 0 ? positionals : usual) {
  console.log(`\n${name}\n`);
  const { default: suite } = (await import(urlOf(`${name}.ts`).href)) as { default: Suite };
  const measures = await withScratch((scratch) => suite({ quick, scratch }));
  console.log(formatMeasures(measures));
  if (!quick && measures.some((measure) => meetsTarget(measure) === false)) process.exitCode = 1;
}
