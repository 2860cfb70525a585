import { createContext } from 'preact';
import { useContext, useLayoutEffect, useState } from 'preact/hooks';
import type { RowsPage } from '../../server/api-types.js';
import { Feed } from './feed.js';
import type { Shipped } from './shipped.js';

export const FeedContext = createContext<{ feed: Feed } | undefined>(undefined);

/** Opens the feed, and renders once for each burst of its events. */
export function useNewFeed() {
  const [, setVersion] = useState(0);
  const [feed] = useState(() => {
    let timer: number | undefined;
    return new Feed(() => {
      timer ??= setTimeout(() => {
        timer = undefined;
        setVersion((version) => version + 1);
      }, 50);
    });
  });
  return feed;
}

export function useFeed() {
  const context = useContext(FeedContext);
  if (!context) throw new Error('There is no FeedContext above this component.');
  return context.feed;
}

export interface Query {
  where?: readonly string[];
  order?: string;
  limit: number;
  offset?: number;
}

/** With neither rows nor an error, the answer is on its way. */
export interface Result<Row> extends Partial<Omit<RowsPage, 'rows'>> {
  model: string;
  rows?: readonly Row[];
  error?: string;
}

/** A model's rows, kept current. Nothing is asked while `query` is undefined. */
export function useRows(model: string, query: (Query & { select?: string }) | undefined) {
  const feed = useFeed();
  const parameters = Object.entries(query ?? {}).flatMap(([name, value]) =>
    [value ?? []].flat().map((one) => [name, String(one)]),
  );
  const text = query && `${model}?${new URLSearchParams(parameters)}`;
  useLayoutEffect(() => (text ? feed.watch(text) : undefined), [feed, text]);
  const result: Result<RowsPage['rows'][number]> = { model, ...feed.answers.get(text ?? '') };
  return result;
}

/** The same for a shipped model, whose columns are known. */
export function useShipped<Model extends keyof Shipped, Name extends keyof Shipped[Model] & string>(
  model: Model,
  columns: readonly Name[],
  query: Query | undefined,
) {
  const result = useRows(model, query && { select: columns.join(), ...query });
  return result as Result<Pick<Shipped[Model], Name>>;
}
