export type DateOrder = 'day first' | 'month first';

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );

const LAYOUTS = [
  /^(?<year>\d{4})([-/.])(?<month>\d\d?)\2(?<day>\d\d?)/,
  /^(?<first>\d\d?)([-/.])(?<second>\d\d?)\2(?<year>\d{4})/,
  /^(?<day>\d\d?)[ -](?<month>[a-z]{3,9})\.?,?[ -](?<year>\d{4})/i,
  /^(?<month>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})/i,
];
const TIME =
  /^(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s?([ap]m)? ?(?:Z|UTC|GMT|([+-])(\d\d):?(\d\d)?)?$/i;
const SHORT_YEAR = /^(\d\d?\/\d\d?\/|\d\d\.\d\d\.|\d\d?-[a-z]{3}-)\d\d( \d\d?:\d\d.*)?$/i;

/** `2024-01-31`, or `2024-01-31 08:05:00` in UTC. Undefined for a day that does not exist. */
export function parseDate(cell: string, order: DateOrder): string | undefined {
  const match = matchDate(cell);
  if (!match?.groups) return undefined;
  const parts = match.groups;
  const day = Number(parts.day ?? (order === 'day first' ? parts.first : parts.second));
  const month = monthNumber(parts.month ?? (order === 'day first' ? parts.second : parts.first));
  // A day or month out of range rolls over into another month.
  if (new Date(Date.UTC(Number(parts.year), month - 1, day)).getUTCMonth() !== month - 1) {
    return undefined;
  }
  const date = `${parts.year}-${twoDigits(month)}-${twoDigits(day)}`;
  const time = cell.slice(match[0].length);
  return time === '' ? date : atTime(date, time);
}

/** Whether it is laid out like a date, though perhaps not one that `parseDate` reads. */
export function looksLikeDate(cell: string): boolean {
  const match = matchDate(cell);
  if (!match) return hasShortYear(cell);
  return match[0] === cell || TIME.test(cell.slice(match[0].length));
}

export function hasShortYear(cell: string): boolean {
  return SHORT_YEAR.test(cell);
}

function matchDate(cell: string): RegExpExecArray | null {
  return LAYOUTS.find((layout) => layout.test(cell))?.exec(cell) ?? null;
}

function monthNumber(month = ''): number {
  return Number(month) || MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
}

function atTime(date: string, time: string): string | undefined {
  const match = TIME.exec(time);
  if (!match) return undefined;
  const [, hours, minutes, seconds = '00', fraction = '', half, sign, zoneHours, zoneMinutes] =
    match;
  if (half && Number(hours) > 12) return undefined;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const zone = sign ? `${sign}${zoneHours}:${zoneMinutes ?? '00'}` : 'Z';
  const instant = new Date(`${date}T${twoDigits(hour)}:${minutes}:${seconds}${zone}`);
  if (Number.isNaN(instant.getTime())) return undefined;
  const whole = instant.toISOString().slice(0, 19).replace('T', ' ');
  return /[1-9]/.test(fraction) ? `${whole}.${fraction}` : whole;
}

function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}
