import { MINUTE, SECOND } from '../../common/duration.js';
import { ACTIVE_TOPIC, canary, change, IDLE_TOPIC } from './change.js';
import { Random } from './random.js';

/** Events a second on the real stream, roughly. */
export const USUAL_RATE = 35;

const FIXED_START = Date.UTC(2026, 0, 1);
const CANARY_EVERY = 5000;

/** The last `BURST_EVENTS` of each cycle come `BURST_SPEED` times as fast as the others. */
const CYCLE_EVENTS = 500;
const BURST_EVENTS = 125;
const BURST_SPEED = 5;

export interface SimulationOptions {
  readonly seed: number;
  /** Events a second, on average. */
  readonly rate?: number;
  /** The time of the first event. Runs that start at different times share no `meta.id`. */
  readonly start?: number;
}

export interface SimulatedEvent {
  /** Its `meta.dt`, in epoch milliseconds. */
  readonly time: number;
  readonly json: string;
}

/** An endless stream in which each event follows from its index, so any part can be replayed. */
export class Simulation {
  readonly #seed: number;
  readonly #rate: number;
  readonly #start: number;

  constructor({ seed, rate = USUAL_RATE, start = FIXED_START }: SimulationOptions) {
    this.#seed = seed;
    this.#rate = rate;
    this.#start = start;
  }

  event(index: number): SimulatedEvent {
    const random = new Random(this.#seed, index);
    if (index > 0 && random.chance(0.002))
      return this.event(Math.max(0, index - 1 - random.below(50)));
    const time = this.arrival(index) - lateness(random);
    const slot = { index, time, metaId: new Random(this.#seed, this.#start, index).uuid() };
    const isCanary = index % CANARY_EVERY === CYCLE_EVENTS;
    return { time, json: JSON.stringify(isCanary ? canary(slot) : change(slot, random)) };
  }

  /** When an event is sent. Unlike the events' own times, this never steps back. */
  arrival(index: number): number {
    const calmEvents = CYCLE_EVENTS - BURST_EVENTS;
    const ticks = (count: number): number =>
      Math.min(count, calmEvents) + Math.max(0, count - calmEvents) / BURST_SPEED;
    const cycles =
      Math.floor(index / CYCLE_EVENTS) + ticks(index % CYCLE_EVENTS) / ticks(CYCLE_EVENTS);
    return this.#start + Math.floor((cycles * CYCLE_EVENTS * SECOND) / this.#rate);
  }

  /** The index of the first event that is sent at or after `time`. */
  indexAt(time: number): number {
    let [low, high] = [0, 2 ** 48];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (this.arrival(middle) < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** The first `count` events, each as one line of JSON without its line end. */
export function* simulatedEvents(options: SimulationOptions, count = Infinity): Generator<string> {
  const simulation = new Simulation(options);
  for (let index = 0; index < count; index++) yield simulation.event(index).json;
}

/** The SSE id that Wikimedia would give an event. */
export function eventId({ time }: SimulatedEvent): string {
  return (
    `[{"topic":"${ACTIVE_TOPIC}","partition":0,"timestamp":${time + 1}},` +
    `{"topic":"${IDLE_TOPIC}","partition":0,"offset":-1}]`
  );
}

/** An event as Wikimedia would send it. */
export function eventFrame(event: SimulatedEvent): string {
  return `event: message\nid: ${eventId(event)}\ndata: ${event.json}\n\n`;
}

function lateness(random: Random): number {
  if (random.chance(0.002)) return random.below(10 * MINUTE);
  return random.chance(0.3) ? random.below(2 * SECOND) : 0;
}
