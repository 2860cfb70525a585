import { type Clock, systemClock } from '../../common/clock.js';
import type { Source } from '../source.js';
import { play } from './playback.js';
import { eventId, Simulation, USUAL_RATE } from './simulation.js';

export interface SimulatedSourceOptions {
  readonly rate?: number;
  readonly seed?: number;
  readonly clock?: Clock;
}

/** Made-up events that happen now. Each run's are new, so it keeps no checkpoint. */
export function simulatedSource(options: SimulatedSourceOptions = {}): Source {
  const { rate = USUAL_RATE, seed = 1, clock = systemClock } = options;
  return {
    origin: 'the simulator',
    async *read({ limit, signal }) {
      const simulation = new Simulation({ seed, rate, start: clock.now() });
      for await (const events of play(simulation, { from: 0, to: limit, clock, signal })) {
        const records = events.map((event) => ({
          content: Buffer.from(event.json),
          key: eventId(event),
        }));
        yield { records, rejects: [] };
      }
    },
  };
}
