interface Range {
  end: number;
  span: number;
  step: number;
}

/**
 * The start of each bucket to draw, empty ones included. They begin at the range's first `stored`
 * bucket: before that nothing was recorded, which is not the same as nothing happening.
 */
export function bucketTimes(stored: readonly number[], { end, span, step }: Range) {
  const last = Math.floor(end / step) * step;
  const first = Math.min(...stored.filter((time) => time >= last - span));
  const length = Math.max(0, (last - first) / step + 1);
  return Array.from({ length }, (_, index) => first + index * step);
}
