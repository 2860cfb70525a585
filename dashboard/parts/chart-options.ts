import uPlot from 'uplot';
import { clock, compact, day } from '../format.js';

export interface Line {
  name: string;
  /** A colour of the theme. */
  tone: 'blue' | 'amber';
  values: (number | null)[];
}

interface Shape {
  lines: readonly Line[];
  span: number;
  signed: boolean;
  onPoint: (index: number | null) => void;
}

const WHOLE_STEPS = Array.from({ length: 10 }, (_, power) =>
  [1, 2, 5].map((n) => n * 10 ** power),
).flat();

/** How every chart looks, in the theme that `element` has now. */
export function chartOptions(element: HTMLElement, { lines, span, signed, onPoint }: Shape) {
  const style = getComputedStyle(element);
  const colour = (name: string) => style.getPropertyValue(`--${name}`);
  const axis: uPlot.Axis = {
    stroke: colour('muted'),
    font: `11px ${style.fontFamily}`,
    ticks: { show: false },
    grid: { stroke: colour('rule'), width: 1 },
  };
  return {
    padding: [8, 22, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false }, points: { size: 7 } },
    tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), 'Etc/UTC'),
    scales: {
      x: { range: ({ data: [times] }) => timeRange(times[0], times[times.length - 1], span) },
      y: { range: (_, min, max) => valueRange(min, max, signed) },
    },
    axes: [
      { ...axis, size: 26, space: 72, grid: { show: false }, values: timeLabels },
      {
        ...axis,
        size: 38,
        space: 28,
        incrs: signed ? [0.25, 0.5, ...WHOLE_STEPS] : WHOLE_STEPS,
        values: (_, ticks) => ticks.map(compact),
      },
    ],
    series: [
      {},
      ...lines.map(({ tone }) => ({
        stroke: colour(tone),
        fill: colour(`${tone}-wash`),
        width: 1.5,
        // A value with no neighbour draws no line.
        points: { show: ({ data }: uPlot) => data[0].length < 3, fill: colour(tone) },
      })),
    ],
    hooks: { setCursor: [({ cursor }) => onPoint(cursor.idx ?? null)] },
  } satisfies Partial<uPlot.Options>;
}

function timeRange(first = 0, last = 0, span: number): [number, number] {
  return [Math.min(first, last - span), last];
}

function valueRange(min: number | null, max: number | null, signed: boolean): [number, number] {
  const reach = Math.max(Math.abs(min ?? 0), max ?? 0, signed ? 0.5 : 1) * 1.1;
  return [signed ? -reach : 0, reach];
}

function timeLabels(_: uPlot, ticks: number[], _axis: number, _space: number, step: number) {
  if (step >= 86_400) return ticks.map(day);
  return ticks.map((tick) => clock(tick).slice(0, step < 60 ? 8 : 5));
}
