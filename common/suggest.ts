import { distance } from 'fastest-levenshtein';

/** A sentence to append to an error, such as ` Did you mean 'orders'?`, or '' if nothing is close. */
export function didYouMean(wrong: string, candidates: Iterable<string>): string {
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(wrong.length / 3)) + 1;
  for (const candidate of candidates) {
    const apart = distance(wrong.toLowerCase(), candidate.toLowerCase());
    if (apart < bestDistance) [best, bestDistance] = [candidate, apart];
  }
  return best === undefined ? '' : ` Did you mean '${best}'?`;
}
