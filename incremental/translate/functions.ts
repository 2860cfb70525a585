import type { Catalog } from '../catalog.js';
import { bareName } from '../syntax/nodes.js';
import { parseQuery } from '../syntax/parser.js';
import type { Call, Expression } from '../syntax/tree.js';
import { childrenOf, contains } from '../syntax/walk.js';

type Trait =
  | 'aggregate'
  | 'volatile'
  | 'expands'
  | 'takes lambda'
  | 'hides a query'
  | 'macro'
  | 'follows order';

/** These parse as column names. */
const CLOCK_WORDS = new Set([
  'current_date',
  'current_time',
  'current_timestamp',
  'localtime',
  'localtimestamp',
]);
/** So do these. In a subquery, they and the clocks hide an outer column of the same name. */
const SESSION_WORDS = new Set(
  'user current_user session_user current_role current_catalog current_schema'.split(' '),
);
/** DuckDB marks these as stable, though they read a clock or a setting. */
const UNMARKED_VOLATILE = new Set([
  'current_localtime',
  'current_localtimestamp',
  'current_setting',
  'getvariable',
]);
/** Their rows follow from their arguments alone. */
const PURE_TABLE_FUNCTIONS = new Set([
  'unnest',
  'range',
  'generate_series',
  'json_each',
  'json_tree',
  'repeat',
]);
/** Their value depends on the order in which they meet the rows. */
const ORDER_SENSITIVE = new Set(
  `first last arbitrary any_value list array_agg string_agg group_concat listagg mode approx_quantile
   approx_top_k reservoir_quantile arg_min arg_max argmin argmax min_by max_by arg_min_null arg_max_null
   json_group_array json_group_object row_number ntile lag lead first_value last_value nth_value`.split(
    /\s+/,
  ),
);

export function isClockWord(expression: Expression): boolean {
  return CLOCK_WORDS.has(bareName(expression) ?? '');
}

export function isValueWord(name: string): boolean {
  return CLOCK_WORDS.has(name.toLowerCase()) || SESSION_WORDS.has(name.toLowerCase());
}

export function isPureTableFunction({ function_name }: Call): boolean {
  return PURE_TABLE_FUNCTIONS.has(function_name.toLowerCase());
}

export function isOrderSensitive(name: string): boolean {
  return ORDER_SENSITIVE.has(name.toLowerCase());
}

/** What functions do, with macros looked through: `ago` hides a clock, and `geomean` an aggregate. */
export class Functions {
  readonly #traits = new Map<string, Set<Trait>>();

  constructor(private readonly catalog: Catalog) {}

  /** The other methods know only the functions that this has been given. */
  async learn(given: string): Promise<ReadonlySet<Trait>> {
    const name = given.toLowerCase();
    const known = this.#traits.get(name);
    if (known !== undefined) return known;
    const traits = new Set<Trait>();
    this.#traits.set(name, traits);

    const facts = await this.catalog.findFunction(name);
    if (name === 'unnest' || name === 'unlist') traits.add('expands');
    if (facts?.isAggregate) traits.add('aggregate');
    if (facts?.definitions.length) traits.add('macro');
    if (isOrderSensitive(name)) traits.add('follows order');
    if (facts?.takesLambda) traits.add('takes lambda');
    // `error` is marked volatile only to keep it from being evaluated early.
    if ((facts?.isStable === false && name !== 'error') || UNMARKED_VOLATILE.has(name))
      traits.add('volatile');
    for (const definition of facts?.definitions ?? []) {
      const body = await parseQuery(this.catalog, `select ${definition}`);
      for (const item of body.type === 'SELECT_NODE' ? body.select_list : [])
        await this.#addTraitsOf(item, traits);
    }
    return traits;
  }

  readonly isAggregate = (expression: Expression): expression is Call =>
    this.#has(expression, 'aggregate');

  /** Whether its value depends on the order in which it meets the rows. */
  followsOrder(expression: Expression): boolean {
    return this.#has(expression, 'follows order');
  }

  isMacro(expression: Expression): boolean {
    return this.#has(expression, 'macro');
  }

  expands(expression: Expression): boolean {
    return contains(expression, (part) => this.#has(part, 'expands'));
  }

  /** The name of the function or clock, if this very node is a volatile one. */
  readonly volatileName = (expression: Expression): string | undefined => {
    if (expression.class !== 'FUNCTION')
      return isClockWord(expression) ? bareName(expression) : undefined;
    const name = expression.function_name.toLowerCase();
    const isAgeNow = name === 'age' && expression.children.length === 1;
    return isAgeNow || this.#has(expression, 'volatile') ? `${name}()` : undefined;
  };

  findVolatile(expression: Expression): string | undefined {
    return (
      this.volatileName(expression) ??
      childrenOf(expression)
        .map((child) => this.findVolatile(child))
        .find(Boolean)
    );
  }

  #has(expression: Expression, trait: Trait): boolean {
    return (
      expression.class === 'FUNCTION' &&
      this.#traits.get(expression.function_name.toLowerCase())?.has(trait) === true
    );
  }

  async #addTraitsOf(expression: Expression, traits: Set<Trait>): Promise<void> {
    if (expression.class === 'SUBQUERY' || expression.class === 'WINDOW')
      traits.add('hides a query');
    if (expression.class === 'FUNCTION') {
      for (const trait of await this.learn(expression.function_name))
        if (trait !== 'takes lambda') traits.add(trait);
    }
    if (this.volatileName(expression) !== undefined) traits.add('volatile');
    for (const child of childrenOf(expression)) await this.#addTraitsOf(child, traits);
  }
}
