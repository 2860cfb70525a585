import { UsageError } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import { counted } from '../../common/printable.js';
import { CHANGE_EVENTS } from '../../ingest/content-kinds.js';
import { type Load, isOver, loadPath } from '../../ingest/files/load.js';
import { locate } from '../../ingest/files/location.js';
import { progressReporter } from '../../ingest/progress.js';
import { pump } from '../../ingest/pump.js';
import type { Source } from '../../ingest/source.js';
import { Tally } from '../../ingest/tally.js';
import { warehouseSink } from '../../ingest/warehouse-sink.js';
import { parseRelation } from '../../warehouse/relation.js';
import type { Invocation, Outcome } from '../invocation.js';
import { withWarehouse } from '../session.js';

interface Options {
  readonly table?: string;
  readonly to: string;
  readonly maxEvents?: number;
  readonly since?: string;
  readonly strict?: boolean;
}

const isUrl = (input: string): boolean => /^[a-z][a-z\d+.-]+:\/\//i.test(input);

export async function run(
  invocation: Invocation,
  inputs: string[],
  { table, to, maxEvents: limit = Infinity, since, strict = false }: Options,
): Promise<Outcome> {
  const { log, signal } = invocation;
  if (to !== 'warehouse') throw new UsageError(`--to '${to}' is not a sink. Use --to warehouse.`);
  if (table !== undefined && !/^(?:[^.]+\.)?[^.]+$/.test(table)) {
    throw new UsageError(`--table '${table}' is not a name. Give TABLE or SCHEMA.TABLE.`);
  }
  const files = [...new Set(inputs)].filter((input) => !isUrl(input)).map((input) => locate(input));
  const stream = await streamAmong(inputs, since, invocation);

  return withWarehouse(invocation, async (warehouse, { schema, path: database }) => {
    const sinkFor = (name: string) => warehouseSink(warehouse, parseRelation(name, schema));
    const tally = new Tally(progressReporter(log));
    const load: Load = { table, sinkFor, database, limit, tally, log, signal };
    let isSound = true;
    try {
      for (const file of files) if (!(await loadPath(file, load))) isSound = false;
      // A stream has no end, so it comes last.
      if (stream && !isOver(load)) {
        const options = { limit: limit - tally.totals.stored, signal, onProgress: tally.follow() };
        await pump(stream, sinkFor(table ?? CHANGE_EVENTS.table), options);
      }
    } finally {
      summarise(tally, log);
    }
    return isSound && !(strict && tally.rejected > 0) ? 0 : 1;
  });
}

/** The stream to read, if any. Its client is loaded only then. */
async function streamAmong(
  inputs: readonly string[],
  since: string | undefined,
  { env, log }: Invocation,
): Promise<Source | undefined> {
  const [url, ...more] = inputs.filter(isUrl);
  if (more.length > 0) {
    throw new UsageError(
      'A stream has no end, so give one URL. Run another ingest for each other.',
    );
  }
  if (url === undefined && inputs.length > 0) {
    if (since !== undefined) throw new UsageError('--since is for a stream. Files are read whole.');
    return undefined;
  }
  const { parseSince, streamSource, streamUrl } =
    await import('../../ingest/stream/stream-source.js');
  const start = since === undefined ? undefined : parseSince(since);
  return streamSource({ url: url ?? streamUrl(env), since: start, env, log });
}

function summarise({ totals, known, usable, rejected, firstReject }: Tally, log: Logger): void {
  log.live('');
  if (firstReject) {
    const { origin, position, reason } = firstReject;
    log.warn(
      `${counted(rejected, 'record')} rejected; see wikiflow_rejects. ` +
        `The first is ${origin}, ${position}: ${reason}`,
      { rejected },
    );
  }
  if (usable === 0) return;
  const earlier = known.stored > 0 ? `; ${counted(known.stored, 'event')} already loaded` : '';
  log.info(`Stored ${counted(totals.stored, 'event')}${earlier}.`, {
    stored: totals.stored,
    known: known.stored,
  });
}
