import type { Place } from '../../problems.js';

/** Jinja source, and where it starts. */
export interface Template extends Place {
  readonly text: string;
}

export interface Argument {
  readonly value: Expression;
  readonly keyword?: string;
  readonly spread?: '*' | '**';
}

/** A filter or a test, with what it is given beside its subject. */
export interface Application {
  readonly name: string;
  readonly args: readonly Argument[];
}

type Located<T> = Readonly<T & { line: number }>;

export type Expression = Located<
  | { kind: 'literal'; value: null | boolean | bigint | number | string }
  | { kind: 'name'; name: string }
  | { kind: 'list' | 'tuple'; items: Expression[] }
  | { kind: 'dict'; entries: [Expression, Expression][] }
  | { kind: 'attribute'; of: Expression; name: string }
  | { kind: 'item'; of: Expression; key: Expression }
  | { kind: 'slice'; of: Expression; bounds: (Expression | undefined)[] }
  | { kind: 'call'; of: Expression; args: Argument[] }
  | ({ kind: 'filter' | 'test'; of: Expression } & Application)
  | { kind: 'unary'; operator: string; of: Expression }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  | { kind: 'compare'; first: Expression; rest: [string, Expression][] }
  | { kind: 'choice'; test: Expression; yes: Expression; no: Expression | undefined }
>;

/** What `set`, `for` and `with` assign to. */
export type Target = string | readonly Target[] | { namespace: string; attribute: string };

export interface Parameter {
  readonly name: string;
  readonly fallback: Expression | undefined;
}

/** A macro, the body of a `call`, or one of dbt's named blocks. */
export type Definition = Located<{
  kind: 'definition';
  keyword: string;
  name: string;
  /** For a materialization, its options, such as `default` or `adapter='duckdb'`. */
  parameters: Parameter[];
  /** Those of `varargs`, `kwargs` and `caller` that it uses, and so accepts. */
  extras: string[];
  body: Body;
}>;

export type Statement =
  | Definition
  | Located<
      | { kind: 'text'; text: string }
      | { kind: 'print' | 'do'; value: Expression }
      | { kind: 'if'; test: Expression; body: Body; otherwise: Body }
      | { kind: 'set'; target: Target; value: Expression }
      /** A `set` block or, without a target, a `filter` block. */
      | { kind: 'capture'; target: Target | undefined; filters: Application[]; body: Body }
      | { kind: 'with'; bindings: [Target, Expression][]; body: Body }
      | { kind: 'call'; call: Node<'call'>; caller: Definition }
      | { kind: 'break' | 'continue' }
    >
  | For;

export type For = Located<{
  kind: 'for';
  target: Target;
  source: Expression;
  filter: Expression | undefined;
  recursive: boolean;
  usesLoop: boolean;
  body: Body;
  otherwise: Body;
}>;

export type Body = readonly Statement[];
export type Node<Kind> = Extract<Expression, { kind: Kind }>;
