import { SECOND, formatDuration } from '../../common/duration.js';
import { formatProblem } from '../../common/errors.js';
import type { DynamicTable } from '../../warehouse/dynamic-table.js';
import type { LiveProject } from './live-project.js';
import { tableStatus } from './status.js';

export const ALERT_EVENTS = ['failure', 'recovery', 'missed_lag', 'run_finished'] as const;

/** A table may be this late, or late by a tenth of its lag, before anyone is told. */
const GRACE_MS = 30 * SECOND;
/** The subject of a fault that no one model is to blame for. */
const WHOLE_PROJECT = '';

export interface Alert {
  readonly event: (typeof ALERT_EVENTS)[number];
  readonly project: string;
  readonly message: string;
  readonly model?: string;
  readonly command?: string;
  readonly status?: 'success' | 'error';
  readonly failures?: readonly { readonly name: string; readonly message: string }[];
}

interface Trouble {
  readonly event: 'failure' | 'missed_lag';
  readonly message: string;
}

type Faults = Pick<LiveProject, 'project' | 'problems' | 'buildErrors'>;

/** Tells of each trouble once when it begins, and once when it is over. */
export class Alerts {
  #troubles = new Map<string, Trouble>();

  constructor(
    private readonly project: string,
    private readonly send: (alert: Alert) => void,
    /** A lag that built up before this time, while nothing ran, is no news. */
    private readonly since = Date.now(),
  ) {}

  /** For one run among many, whose forerunners have told of these tables. */
  assumeKnown(tables: readonly DynamicTable[]): void {
    this.#troubles = this.#troublesOf(tables, undefined, this.since);
  }

  observe(tables: readonly DynamicTable[], faults?: Faults, now = Date.now()): void {
    const [before, troubles] = [this.#troubles, this.#troublesOf(tables, faults, now)];
    this.#troubles = troubles;
    const tell = (subject: string, event: Alert['event'], message: string): void =>
      this.send({
        event,
        project: this.project,
        model: subject || undefined,
        message: `${subject || 'The project'} ${message}`,
      });
    for (const [subject, { event, message }] of troubles) {
      const earlier = before.get(subject);
      // A table that failed is late until it has caught up, which is the same trouble.
      if (earlier?.event === 'failure') troubles.set(subject, earlier);
      else if (earlier?.event !== event) tell(subject, event, message);
    }
    for (const [subject, trouble] of before) {
      if (troubles.has(subject) || wasRemoved(subject, faults)) continue;
      const table = tables.find(({ model }) => model === subject);
      const isStopped = table && tableStatus(table, tables, now).state !== 'active';
      if (isStopped) troubles.set(subject, trouble);
      else tell(subject, 'recovery', 'has recovered.');
    }
  }

  #troublesOf(tables: readonly DynamicTable[], faults: Faults | undefined, now: number) {
    const troubles = new Map<string, Trouble>();
    const fail = (subject: string, message: string) =>
      troubles.set(subject, { event: 'failure', message });
    for (const table of tables) {
      const { model, failure, targetLag, dataTimestamp } = table;
      if (failure) fail(model, `failed: ${failure.message}`);
      if (targetLag === 'downstream' || tableStatus(table, tables, now).state !== 'active')
        continue;
      const lateMs = now - Math.max(this.since, dataTimestamp + targetLag);
      if (lateMs <= Math.max(GRACE_MS, targetLag / 10)) continue;
      const [lag, target] = [now - dataTimestamp, targetLag].map(formatDuration);
      troubles.set(model, {
        event: 'missed_lag',
        message: `is ${lag} behind, and its target lag is ${target}.`,
      });
    }
    for (const [id, message] of faults?.buildErrors ?? [])
      fail(faults?.project.nodes.get(id)?.name ?? id, `cannot be built: ${message}`);
    if (faults?.problems.length)
      fail(WHOLE_PROJECT, `cannot be read: ${faults.problems.map(formatProblem).join('\n')}`);
    return troubles;
  }
}

function wasRemoved(subject: string, faults: Faults | undefined): boolean {
  if (faults === undefined || subject === WHOLE_PROJECT) return false;
  return ![...faults.project.nodes.values()].some(({ name }) => name === subject);
}

export function runFinished(
  project: string,
  command: string,
  isSuccess: boolean,
  failures: NonNullable<Alert['failures']>,
): Alert {
  const names = failures.map(({ name }) => name).join(', ');
  const message = `${command} ${isSuccess ? 'succeeded' : 'failed'}${names && `: ${names}`}.`;
  const status = isSuccess ? 'success' : 'error';
  return { event: 'run_finished', project, message, command, status, failures };
}
