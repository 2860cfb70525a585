import { UsageError } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import { counted } from '../../common/printable.js';
import { CHANGE_EVENTS } from '../../ingest/content-kinds.js';
import { followFolders } from '../../ingest/files/follow.js';
import { type Load, isOver, loadPath } from '../../ingest/files/load.js';
import { type Location, locate } from '../../ingest/files/location.js';
import { progressReporter } from '../../ingest/progress.js';
import { pump } from '../../ingest/pump.js';
import type { RotationFlags } from '../../ingest/rotating/rotation.js';
import type { Source } from '../../ingest/source.js';
import { addTotals, Tally } from '../../ingest/tally.js';
import type { DestinationWork } from '../destinations/destination.js';
import type { Invocation, Outcome } from '../invocation.js';

interface Options extends RotationFlags {
  readonly table?: string;
  readonly to: string;
  readonly topic?: string;
  readonly maxEvents?: number;
  readonly since?: string;
  readonly strict?: boolean;
  readonly follow?: boolean;
}

const isUrl = (input: string): boolean => /^[a-z][a-z\d+.-]+:\/\//i.test(input);

export async function run(
  invocation: Invocation,
  inputs: string[],
  options: Options,
): Promise<Outcome> {
  const { log, signal } = invocation;
  const { maxEvents: limit = Infinity, since, strict = false, follow } = options;
  const table = tableOrTopic(options);
  const files = [...new Set(inputs)].filter((input) => !isUrl(input)).map((input) => locate(input));
  const stream = await streamAmong(inputs, since, invocation);
  if (follow && stream) throw new UsageError('--follow takes folders, not a stream.');

  return withDestination(options, files, invocation, async (destination) => {
    const { sinkFor, database, rejectsPlace, correction } = destination;
    const tally = new Tally(progressReporter(log));
    const load: Load = { table, sinkFor, database, limit, tally, log, signal };
    let isSound = true;
    try {
      if (follow) isSound = await followFolders(files, load);
      else for (const file of files) if (!(await loadPath(file, load))) isSound = false;
      // A stream has no end, so it comes last.
      if (stream && !isOver(load)) {
        const pumping = { limit: limit - tally.totals.stored, signal, onProgress: tally.follow() };
        await pump(stream, sinkFor(table ?? CHANGE_EVENTS.table), pumping);
      }
    } finally {
      if (correction) tally.totals = addTotals(tally.totals, correction());
      summarise(tally, rejectsPlace(), log);
    }
    return isSound && !(strict && tally.rejected > 0) ? 0 : 1;
  });
}

function tableOrTopic({ table, topic, to }: Options): string | undefined {
  if (topic !== undefined && to !== 'kafka') throw new UsageError('--topic needs --to kafka.');
  if (topic !== undefined && table !== undefined) {
    throw new UsageError('Give --topic without --table. `load --table` chooses the table.');
  }
  if (table !== undefined && !/^(?:[^.]+\.)?[^.]+$/.test(table)) {
    throw new UsageError(`--table '${table}' is not a name. Give TABLE or SCHEMA.TABLE.`);
  }
  return topic ?? table;
}

/** Only the destination in use is loaded. */
async function withDestination(
  options: Options,
  inputs: readonly Location[],
  invocation: Invocation,
  work: DestinationWork<Outcome>,
): Promise<Outcome> {
  const { to, rotateSize, rotateAge, gzip } = options;
  if ((rotateSize ?? rotateAge ?? gzip) && ['warehouse', 'kafka'].includes(to)) {
    throw new UsageError('--rotate-size, --rotate-age and --gzip need --to a folder.');
  }
  switch (to) {
    case 'warehouse':
      return (await import('../destinations/warehouse.js')).toWarehouse(invocation, work);
    case 'kafka':
      return (await import('../destinations/kafka.js')).toKafka(invocation, work);
    default:
      return (await import('../destinations/folder.js')).toFolder(options, inputs, work);
  }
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

function summarise(tally: Tally, rejectsPlace: string, log: Logger): void {
  const { totals, known, usable, rejected, firstReject } = tally;
  log.live('');
  if (firstReject) {
    const { origin, position, reason } = firstReject;
    log.warn(
      `${counted(rejected, 'record')} rejected; see ${rejectsPlace}. ` +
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
