export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(s|secs?|seconds?)$/, SECOND],
  [/^(m|mins?|minutes?)$/, MINUTE],
  [/^(h|hrs?|hours?)$/, HOUR],
  [/^(d|days?)$/, DAY],
];

/** Milliseconds for text such as `1 minute` or `36h`; undefined if it is no duration. */
export function parseDuration(text: string): number | undefined {
  const [, amount, unit = ''] =
    /^(\d+(?:\.\d+)?)\s*([a-z]+)$/.exec(text.trim().toLowerCase()) ?? [];
  const scale = UNITS.find(([spelling]) => spelling.test(unit))?.[1];
  return scale === undefined ? undefined : Math.round(Number(amount) * scale);
}

/** A short form for people: `85ms`, `2.4s`, `5m`, `1.5h`. */
export function formatDuration(ms: number): string {
  const scales = [
    [DAY, 'd'],
    [HOUR, 'h'],
    [MINUTE, 'm'],
    [SECOND, 's'],
  ] as const;
  const [scale, unit] = scales.find(([size]) => ms >= size) ?? [1, 'ms'];
  return `${Number((ms / scale).toFixed(scale === 1 ? 0 : 1))}${unit}`;
}
