import { type IncomingMessage, get } from 'node:http';
import { createInterface } from 'node:readline';
import type { ServerEvents } from '../../server/api-types.js';

const day = (ahead: number): string =>
  new Date(Date.now() + ahead * 86_400_000).toISOString().slice(0, 10);

/** What the dashboard's Live view asks for. */
const LIVE_VIEW = [
  'wiki_present?limit=1',
  `activity_per_second?select=starts_at,human_edits,bot_edits&where=starts_at:lt:${day(1)}&order=-starts_at&limit=360`,
  'wikichanges_bot_edits?order=-human_edits,-bot_edits,domain&limit=10',
  'wikichanges_most_edited?order=-edit_count,title,uri&limit=10',
  'wiki_directory?select=wiki,project,language,num_edits,delta_len&order=-num_edits,wiki&limit=12',
  'trending_pages?select=title,url,editors,edits&order=rank&limit=10',
  'edit_wars?select=title,url,reverts,reverters&order=rank&limit=4',
  ...['total', 'type'].map(
    (scope) =>
      `daily_counters?where=scope:eq:${scope}&where=day:${scope === 'total' ? 'lte' : 'eq'}:${day(0)}&order=-day,-changes,name&limit=10`,
  ),
];

function open(url: string, queries: readonly string[]): Promise<IncomingMessage> {
  const parameters = new URLSearchParams(queries.map((query): [string, string] => ['rows', query]));
  return new Promise((resolve, reject) => {
    get(`${url}api/events?${parameters}`, { agent: false }, (response) => {
      if (response.statusCode === 200) resolve(response.on('error', () => undefined));
      else reject(new Error(`the event stream was answered ${response.statusCode}.`));
    }).on('error', reject);
  });
}

/** Opens streams as that many browsers would, and reads them until the server stops. */
export async function openDashboards(url: string, count: number): Promise<{ check(): void }> {
  const streams = await Promise.all(Array.from({ length: count }, () => open(url, LIVE_VIEW)));
  let failure: string | undefined;
  streams[0]?.on(
    'data',
    (bytes: Buffer) => (failure ??= /rows_error\n.*/.exec(String(bytes))?.[0]),
  );
  for (const stream of streams) stream.resume();
  return {
    check() {
      if (failure !== undefined) throw new Error(failure);
      if (streams.some((stream) => stream.destroyed)) throw new Error('a dashboard was dropped.');
    },
  };
}

export type Listeners = { [Name in keyof ServerEvents]?: (data: ServerEvents[Name]) => void };

export async function listen(
  url: string,
  queries: readonly string[],
  listeners: Listeners,
): Promise<void> {
  let name: keyof ServerEvents;
  createInterface(await open(url, queries))
    .on('error', () => undefined)
    .on('line', (line) => {
      if (line.startsWith('event: ')) name = line.slice('event: '.length) as typeof name;
      if (line.startsWith('data: ')) listeners[name]?.(JSON.parse(line.slice('data: '.length)));
    });
}
