// The analyses again, as loops over events, for the SQL to be compared with.

export const isEdit = ({ type }) => type === 'edit' || type === 'new';
export const growth = ({ length }) => (length?.new ?? 0) - (length?.old ?? 0);
export const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const mean = (values: number[]) => sum(values) / values.length;
const secondOf = ({ meta }) => Math.floor(Date.parse(meta.dt) / 1000);

export function groups(events, keyOf): [string, typeof events][] {
  const found = new Map();
  for (const event of events) {
    const key = keyOf(event);
    if (!found.has(key)) found.set(key, []);
    found.get(key).push(event);
  }
  return [...found];
}

/** Each Wikipedia's score after every second, the newest last. No event may be in the future. */
export function battle(events, baselineSeconds = 3600) {
  const present = Math.max(...events.map(secondOf));
  const edits = events
    .filter((event) => isEdit(event) && event.meta.domain.endsWith('.wikipedia.org'))
    .filter((event) => secondOf(event) > present - baselineSeconds);
  const first = Math.min(...edits.map(secondOf));
  return new Map(
    groups(edits, ({ wiki }) => wiki).map(([wiki, own]) => {
      const counts = Array.from({ length: present - first + 1 }, () => 0);
      for (const event of own) counts[secondOf(event) - first]++;
      return [wiki, runningScores(counts)];
    }),
  );
}

function runningScores(counts: number[]) {
  const zScores: number[] = [];
  return counts.map((count, second) => {
    if (second < 2) return 0;
    const earlier = counts.slice(0, second);
    const usual = mean(earlier);
    const deviation = Math.sqrt(mean(earlier.map((other) => (other - usual) ** 2)));
    zScores.push(deviation === 0 ? 0 : (count - usual) / deviation);
    return mean(zScores.slice(-20));
  });
}

export function counters(events) {
  const sized = events.filter(({ length }) => length);
  return {
    changes: events.length,
    bot_changes: events.filter(({ bot }) => bot).length,
    human_changes: events.filter(({ bot }) => !bot).length,
    minor_changes: events.filter(({ minor }) => minor).length,
    grown: sized.filter((event) => growth(event) > 0).length,
    shrunk: sized.filter((event) => growth(event) <= 0).length,
    same_size: sized.filter((event) => growth(event) === 0).length,
    net_growth: sum(sized.map(growth)),
  };
}

export function activity(events) {
  const edits = events.filter(isEdit);
  const { changes, bot_changes, human_changes } = counters(events);
  return {
    changes,
    bot_changes,
    human_changes,
    edits: edits.length,
    bot_edits: edits.filter(({ bot }) => bot).length,
    human_edits: edits.filter(({ bot }) => !bot).length,
    delta_len: sum(edits.map(growth)),
  };
}
