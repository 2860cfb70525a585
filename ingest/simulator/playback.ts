import { setImmediate } from 'node:timers/promises';
import type { Clock } from '../../common/clock.js';
import type { SimulatedEvent, Simulation } from './simulation.js';

const GROUP_SIZE = 200;

export interface Playback {
  /** The index of the first event, and the index to stop before. */
  readonly from: number;
  readonly to: number;
  /** Holds each event back until its time has come. Without one, nothing waits. */
  readonly clock: Clock | undefined;
  readonly signal: AbortSignal;
}

/** A simulation's events, in groups that are worth one write. */
export async function* play(
  simulation: Simulation,
  { from, to, clock, signal }: Playback,
): AsyncIterable<SimulatedEvent[]> {
  for (let next = from; next < to && !signal.aborted;) {
    const due = clock ? simulation.indexAt(clock.now() + 1) : Infinity;
    const length = Math.max(0, Math.min(due - next, to - next, GROUP_SIZE));
    if (length > 0) yield Array.from({ length }, () => simulation.event(next++));
    // Even with nothing to wait for, signals and other clients need their turn.
    if (clock && length === 0) await clock.sleep(simulation.arrival(next) - clock.now(), signal);
    else await setImmediate();
  }
}
