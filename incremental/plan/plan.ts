import type { Input } from '../catalog.js';
import type { Id, NamedColumn, Operation, Ordering } from './operations.js';

/** How a SELECT is maintained. It is plain data, and is stored beside the table. */
export interface Plan {
  /** Each comes after the steps that it reads. The last one's table holds the result. */
  readonly steps: readonly Step[];
  readonly columns: readonly NamedColumn[];
  readonly order: readonly Ordering[];
  readonly types: Readonly<Record<Id, string>>;
  /** What the query calls each column, for `explain`. */
  readonly labels: Readonly<Record<Id, string>>;
}

export type Step<Kind extends Operation = Operation> = Kind & {
  readonly inputs: readonly StepInput[];
  /** The columns that later steps read. */
  readonly columns: readonly Id[];
};

export interface StepInput {
  readonly step: number;
  readonly columns: readonly Id[];
}

export function inputsOf({ steps }: Plan): Input[] {
  const inputs = steps.flatMap((step) => (step.kind === 'scan' ? step.input : []));
  return [...new Map(inputs.map((input) => [input.key, input])).values()];
}

/** Whether its rows can change while its inputs do not. */
export function isVolatile({ steps }: Plan): boolean {
  return steps.some((step) => step.kind === 'whole' && step.isVolatile);
}
