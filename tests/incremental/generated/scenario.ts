import { Random } from '../../../ingest/simulator/random.js';
import { addEvents, type Change, changeRawTable, changeTable, insertRows } from './changes.js';
import { generateQuery, type Query, type Readable, storedRelation } from './query.js';

export interface Model extends Query {
  readonly name: string;
}

export type Step =
  | Change
  | { readonly kind: 'table' | 'raw table'; readonly name: string }
  | { readonly kind: 'view'; readonly name: string; readonly sql: string }
  | { readonly kind: 'define' | 'rebuild'; readonly model: Model }
  | { readonly kind: 'refresh'; readonly names: readonly string[] };

const ROUNDS = 3;

/** The steps of one case. Its names end in the seed, so that cases can share a warehouse. */
export function generateScenario(seed: number): Step[] {
  const random = new Random(seed);
  const [one, two, raw] = [`one_${seed}`, `two_${seed}`, `raw_${seed}`];
  const hasRaw = random.chance(0.4);
  const steps: Step[] = [];
  const relations: Readable[] = [];
  const models: Model[] = [];

  const addTable = (name: string): void => {
    steps.push({ kind: 'table', name });
    if (random.chance(0.9)) steps.push(insertRows(random, name, 3 + random.below(6)));
    relations.push(storedRelation(name));
  };
  const addRawTable = (): void => {
    const name = `events_${seed}`;
    steps.push({ kind: 'raw table', name: raw }, addEvents(random, raw, 3 + random.below(6)));
    steps.push({ kind: 'view', name, sql: parseEvents(raw) });
    relations.push({ ...storedRelation(raw), name });
  };
  const addModel = (): void => {
    if (random.chance(0.25)) {
      const view = {
        ...generateQuery(random, relations, 1),
        name: `view_${models.length}_${seed}`,
      };
      steps.push({ kind: 'view', name: view.name, sql: view.sql });
      relations.push(view);
    }
    const query = generateQuery(random, relations, random.pick([1, 2, 2, 3]));
    const model = { ...query, name: `model_${models.length}_${seed}` };
    steps.push({ kind: 'define', model });
    models.push(model);
    relations.push(storedRelation(model.name, model));
  };
  const changeSomethingRead = (): Change => {
    const read = [one, two, raw].filter((name) => models.some(({ reads }) => reads.includes(name)));
    const table = random.pick(read);
    return table === raw ? changeRawTable(random, raw) : changeTable(random, table);
  };

  addTable(one);
  if (hasRaw) addRawTable();
  else addTable(two);
  do addModel();
  while (models.length < 3 && random.chance(0.4));

  for (let round = 1; round <= ROUNDS; round++) {
    do steps.push(changeSomethingRead());
    while (random.chance(0.5));
    const isLast = round === ROUNDS;
    if (!isLast && random.chance(0.1)) addModel();
    if (!isLast && random.chance(0.04)) steps.push({ kind: 'rebuild', model: random.pick(models) });
    // Refreshing only one model leaves its readers and its siblings behind.
    const refreshed = isLast || random.chance(0.6) ? models : [random.pick(models)];
    steps.push({ kind: 'refresh', names: refreshed.map(({ name }) => name) });
  }
  return steps;
}

function parseEvents(raw: string): string {
  const field = (name: string, type: string) =>
    `(record_content ->> '${name}')::${type} as ${name}`;
  const fields = [
    field('a', 'integer'),
    field('b', 'bigint'),
    field('s', 'text'),
    field('x', 'double'),
  ];
  return `select ${fields.join(', ')} from ${raw}`;
}

export function createTableSql(name: string): string {
  return `create table ${name} (a integer, b bigint, s varchar, x double)`;
}

/** A line for a failure's report. */
export function describeStep(step: Step): string {
  switch (step.kind) {
    case 'table':
      return createTableSql(step.name);
    case 'raw table':
      return `create raw table ${step.name}`;
    case 'view':
      return `create view ${step.name} as ${step.sql}`;
    case 'define':
      return `define ${step.model.name} as ${step.model.sql}`;
    case 'rebuild':
      return `rebuild ${step.model.name}`;
    case 'refresh':
      return `refresh ${step.names.join(', ')}`;
    case 'land':
      return `land in ${step.table}: ${step.events.join(' ')}`;
    case 'prune':
      return `prune ${step.table} before ${step.receivedBefore}`;
    default:
      return step.sql;
  }
}
