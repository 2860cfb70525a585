/** SQL that cannot be maintained from its changes. The stage that holds it is recomputed instead. */
export class Unsupported extends Error {
  constructor(
    reason: string,
    /** What the analyst could write instead. */
    readonly advice?: string,
  ) {
    super(reason);
  }
}

/** Gives what `attempt` gives, or else what `otherwise` makes of the obstacle. */
export async function unlessUnsupported<T>(
  attempt: () => Promise<T>,
  otherwise: (obstacle: Unsupported) => T | Promise<T>,
): Promise<T> {
  try {
    return await attempt();
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    return otherwise(error);
  }
}
