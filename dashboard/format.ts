// The page is in English and its times are in UTC, as the models' are, wherever it is read.
const WHOLE = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

/** Stands where a value is unknown. */
export const NONE = '–';

type Known = number | null | undefined;

/** Makes a formatter accept an unknown value. */
function orNone(format: (value: number) => string) {
  return (value: Known) => (value === null || value === undefined ? NONE : format(value));
}

const signOf = (value: number) => (value > 0 ? '+' : value < 0 ? '−' : '');

export const count = orNone((value) => WHOLE.format(value));
export const compact = orNone((value) => COMPACT.format(value).replace('-', '−'));
export const rate = orNone((value) => (value >= 100 ? WHOLE.format(value) : value.toFixed(1)));

/** Rounds down, so that only the whole is 100%. */
export const percent = orNone((share) => `${Math.floor(share * 1000 + 1e-9) / 10}%`);

export const score = orNone((value) => {
  const rounded = Number(value.toFixed(2));
  return signOf(rounded) + Math.abs(rounded).toFixed(2);
});

export const signedBytes = orNone((value) => {
  const size = Math.abs(value);
  const power = [1e3, 1e6, 1e9, 1e12].filter((step) => size >= step * 0.9995).length;
  const digits = power === 0 ? size : (size / 1000 ** power).toPrecision(3);
  return `${signOf(value)}${digits} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
});

export const duration = orNone((seconds) => {
  const [size, unit] =
    seconds < 60
      ? [seconds, 's']
      : seconds < 3600
        ? [seconds / 60, 'min']
        : seconds < 172_800
          ? [seconds / 3600, 'h']
          : [seconds / 86_400, 'days'];
  return `${size < 10 ? Number(size.toFixed(1)) : WHOLE.format(size)} ${unit}`;
});

export const epochSeconds = (time: string) => Date.parse(time) / 1000;

const iso = (seconds: number) => new Date(seconds * 1000).toISOString();
export const clock = (seconds: number) => iso(seconds).slice(-13, -5);
export const day = (seconds: number) => iso(seconds).slice(0, -14);
export const moment = (seconds: number) => `${day(seconds)} ${clock(seconds)} UTC`;
