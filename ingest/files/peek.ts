export type Chunks = AsyncIterable<Buffer>;

export interface Peeked<T> {
  readonly head: readonly T[];
  /** Everything, from the start. An error met while peeking is thrown here, in its place. */
  readonly all: AsyncIterable<T>;
  readonly failure?: { readonly error: unknown };
}

/** Looks at the start of something that can be read only once. */
export async function peek<T>(
  items: AsyncIterable<T>,
  isEnough: (head: readonly T[]) => boolean,
): Promise<Peeked<T>> {
  const iterator = items[Symbol.asyncIterator]();
  const head: T[] = [];
  let failure: Peeked<T>['failure'];
  try {
    for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
      head.push(next.value);
      if (isEnough(head)) break;
    }
  } catch (error) {
    failure = { error };
  }

  async function* all(): AsyncIterable<T> {
    try {
      yield* head;
      if (failure) throw failure.error;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head, all: all(), failure };
}

/** `peek` for bytes, with the head as one buffer. */
export async function peekBytes(chunks: Chunks, isEnough: (head: Buffer) => boolean) {
  const peeked = await peek(chunks, (head) => isEnough(Buffer.concat(head)));
  return { ...peeked, head: Buffer.concat(peeked.head) };
}
