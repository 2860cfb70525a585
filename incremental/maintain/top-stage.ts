import { type Top, orderSql } from '../plan/operations.js';
import type { Step } from '../plan/plan.js';
import { type Changes, list, sameIn, shifted, unionAll, withSign } from './flow.js';
import { type KeySet, keySet, matching } from './key-set.js';
import type { Stage, StageContext } from './stage.js';

/**
 * Stores the leading rows of each partition. A new row need only compete with those, since a row
 * that was left out can come back only when a leader is deleted. Then the partition is refilled.
 */
export function topStage(step: Step<Top>, context: StageContext): Stage {
  const { keys, order, rank, limit, exemptions } = step;
  const { work, input, taken } = context;
  const storesRank = step.columns.includes(rank.id);
  const table = context.table(storesRank ? [...taken, rank.id] : taken, keys);
  const rest = step.keepsRest ? context.table(taken, keys, 'rest') : undefined;

  const partition = keys.length === 0 ? '' : `partition by ${list(keys)}`;
  const rankBy = (...tieBreakers: string[]): string => {
    const by = [...orderSql(order), ...(rank.name === 'row_number' ? tieBreakers : [])];
    return `${rank.name}() over (${partition} ${by.length === 0 ? '' : `order by ${list(by)}`})`;
  };
  const isKept = [
    `${rank.id} <= ${limit}`,
    ...exemptions.map(({ sql }) => `(${sql}) is true`),
  ].join(' or ');

  /** Drops rows that cannot lead, where `limit` can do that without a sort. */
  const contenders = (rows: string): string => {
    if (rest || keys.length > 0 || rank.name !== 'row_number' || exemptions.length > 0) return rows;
    return `(from ${rows} ${order.length === 0 ? '' : `order by ${list(orderSql(order))}`} limit ${limit})`;
  };

  /** Ranks stored leaders among newcomers. On a tie, the stored row keeps its place. */
  const ranked = (leaders: string, newcomers: string): string => {
    const candidates = `
      select ${list(taken, '_row', `${storesRank ? rank.id : 'null'} as _old_rank`)} from ${leaders}
      union all select ${list(taken, 'null', 'null')} from ${newcomers}`;
    return `(select *, ${isKept} as _kept from (select *, ${rankBy('_row nulls last')} as ${rank.id} from (${candidates})))`;
  };

  /** The partitions in which a deleted row would still be a leader. */
  async function toRefill(leaders: string, changes: Changes): Promise<KeySet | undefined> {
    if (!changes.hasDeletes) return undefined;
    const deleted = `(from ${changes.sql} where _sign < 0)`;
    const trial = `(from ${ranked(leaders, `(from ${changes.sql} where _sign > 0)`)} where _kept)`;
    // With a table of the rest, every delete has to be found, in one table or the other.
    const lost = await work.keep(
      rest
        ? `from ${deleted}`
        : `from ${deleted} as _deleted semi join ${trial} as _trial on ${sameIn('_deleted', '_trial', taken)}`,
    );
    return lost.count === 0 ? undefined : keySet(work, lost.sql, keys);
  }

  /** All the rows that these partitions have now. It takes them out of `rest`. */
  async function refill(partitions: KeySet, leaders: string, changes: Changes): Promise<string> {
    if (rest === undefined) {
      if (keys.length === 0) context.noteWholeRead();
      return contenders(keys.length === 0 ? input.rows : matching(input.rows, partitions));
    }
    const others = await work.keep(`from ${rest.lookUp(partitions)}`);
    await rest.remove(others);
    const before = unionAll([withSign(leaders, taken, 1), withSign(others.sql, taken, 1)]);
    return matching(shifted(before, changes, taken, 'apply'), partitions);
  }

  return {
    table,

    async build() {
      if (rest === undefined) {
        return table.create(
          `(select *, ${rankBy()} as ${rank.id} from ${contenders(input.rows)} qualify ${isKept})`,
          { clustered: true },
        );
      }
      // Ranking the narrow columns alone spares a sort of whole rows, and keeps them in arrival order.
      const all = await work.keep(`from ${input.rows}`);
      const followers = await work.keep(
        `select rowid as _row, ${rankBy('rowid')} as _rank from ${all.sql} qualify _rank > 1`,
      );
      const withRank = `(select _all.*, coalesce(_rank, 1) as ${rank.id} from ${all.sql} as _all left join ${followers.sql} on _all.rowid = _row)`;
      await table.create(`(from ${withRank} where ${isKept})`);
      await rest.create(`(from ${withRank} where not (${isKept}))`);
    },

    async refresh(given) {
      const changes = await work.settle(given, taken);
      if (changes === undefined) return undefined;
      const touched = await keySet(work, changes.sql, keys);
      if (keys.length === 0 || changes.hasDeletes || limit < 1) return compete(changes, touched);

      // A row that is alone in its partition leads it. Most are, where repeats are being removed.
      const rivals = await work.keep(`
        select ${list(keys)} from ${table.lookUp(touched)}
        union all select ${list(keys)} from ${changes.sql} group by all having count(*) > 1`);
      const contested = { ...touched, table: rivals.sql };
      const alone = rivals.count === 0 ? changes.sql : matching(changes.sql, contested, 'anti');
      const leading = storesRank ? `(select *, 1::bigint as ${rank.id} from ${alone})` : alone;
      const others =
        rivals.count === 0
          ? undefined
          : await compete({ ...changes, sql: matching(changes.sql, contested) }, contested);
      await table.insert(leading);
      return {
        sql: unionAll([withSign(leading, table.columns, 1), ...(others ? [others.sql] : [])]),
        hasDeletes: others?.hasDeletes ?? false,
      };
    },
  };

  /** Ranks the changes among the stored leaders of the partitions that they touch. */
  async function compete(changes: Changes, touched: KeySet): Promise<Changes> {
    const leaders = await work.keep(`from ${table.lookUp(touched)}`);
    const inserted = withSign(changes.sql, taken, 1, '_sign > 0');
    const refilled = await toRefill(leaders.sql, changes);
    const ranking =
      refilled === undefined
        ? ranked(leaders.sql, inserted)
        : ranked(
            matching(leaders.sql, refilled, 'anti'),
            unionAll([
              matching(inserted, refilled, 'anti'),
              await refill(refilled, leaders.sql, changes),
            ]),
          );

    const stays = `_kept and _row is not null${storesRank ? ` and ${rank.id} = _old_rank` : ''}`;
    const outcome = await work.keep(
      `select *, ${stays} as _stays from ${ranking}${rest ? '' : ' where _kept'}`,
    );
    const removed =
      leaders.count === 0
        ? leaders
        : await work.keep(
            `from ${leaders.sql} anti join (select _row from ${outcome.sql} where _stays) using (_row)`,
          );
    const added = `(from ${outcome.sql} where _kept and not _stays)`;
    await table.remove(removed);
    await table.insert(added);
    await rest?.insert(`(from ${outcome.sql} where not _kept)`);
    return table.changesOf(removed, added);
  }
}
