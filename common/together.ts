/** Runs tasks side by side. When one ends or fails, the rest are asked to stop, and awaited. */
export async function runTogether(
  tasks: readonly ((signal: AbortSignal) => Promise<unknown>)[],
  outer: AbortSignal,
): Promise<void> {
  const oneEnded = new AbortController();
  const signal = AbortSignal.any([outer, oneEnded.signal]);
  const results = await Promise.allSettled(
    tasks.map((task) => task(signal).finally(() => oneEnded.abort())),
  );
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}
