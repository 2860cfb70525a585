interface Range {
  end: number;
  span: number;
  step: number;
}

/**
 * The start of each bucket to draw, empty ones included. They run from the range's first `stored`
 * bucket to its last: beyond those nothing is known, which is not the same as nothing happening.
 */
export function bucketTimes(stored: readonly number[], { end, span, step }: Range) {
  const last = Math.max(...stored.filter((time) => time <= end));
  const first = Math.min(...stored.filter((time) => time >= last - span));
  const length = last < end - span ? 0 : (last - first) / step + 1;
  return Array.from({ length }, (_, index) => first + index * step);
}
