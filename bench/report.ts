import { availableParallelism, cpus, totalmem } from 'node:os';
import type { Measure } from './harness.js';

const HEADINGS = ['measure', 'ours', 'baseline', 'ratio', 'target', 'met'];

export function describeHardware(): string {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const system = `${process.platform} ${process.arch}, Node ${process.version}`;
  return `${cpus()[0]?.model ?? 'Unknown CPU'}, ${availableParallelism()} cores, ${memory}, ${system}`;
}

/** A Markdown table, so that it can be pasted into the manual. */
export function formatMeasures(measures: readonly Measure[]): string {
  const rows = measures.map(cellsOf);
  const widths = HEADINGS.map((_, i) =>
    Math.max(...[HEADINGS, ...rows].map((row) => row[i]?.length ?? 0)),
  );
  return [HEADINGS, widths.map((width) => '-'.repeat(width)), ...rows]
    .map((row) => `| ${row.map((cell, i) => cell.padEnd(widths[i] ?? 0)).join(' | ')} |`)
    .join('\n');
}

/** Undefined when there is no target, or the figure could not be measured. */
export function meetsTarget({ ours, baseline, target }: Measure): boolean | undefined {
  const value = target?.on === 'ratio' ? ours / (baseline?.value ?? NaN) : ours;
  if (!target || Number.isNaN(value)) return undefined;
  return 'atMost' in target ? value <= target.atMost : value >= target.atLeast;
}

function cellsOf(measure: Measure): string[] {
  const { name, unit, ours, baseline } = measure;
  const met = meetsTarget(measure);
  return [
    name,
    formatAmount(ours, unit),
    baseline ? `${formatAmount(baseline.value, unit)} (${baseline.name})` : '',
    baseline ? formatAmount(ours / baseline.value, '×') : '',
    formatTarget(measure),
    met === undefined ? '' : met ? 'yes' : 'NO',
  ];
}

function formatTarget({ target, unit }: Measure): string {
  if (!target) return '';
  const [relation, bound] = 'atMost' in target ? ['≤', target.atMost] : ['≥', target.atLeast];
  return `${relation} ${formatAmount(bound, target.on === 'ratio' ? '×' : unit)}`;
}

function formatAmount(value: number, unit: string): string {
  if (Number.isNaN(value)) return 'not measured';
  if (unit === 'bytes') return formatAmount(value / 1e6, 'MB');
  if (unit === 'ms' && value >= 1000) return formatAmount(value / 1000, 's');
  const amount = value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
  return unit === '×' ? `${amount}×` : `${amount} ${unit}`;
}
