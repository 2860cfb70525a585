import { JinjaObject, raise, type Scope, type Value } from './value.js';

/** What may be done with an undefined value. Each use allows those before it. */
const USES = ['nothing', 'test', 'print', 'chain'] as const;
type Use = (typeof USES)[number];

export class Undefined extends JinjaObject {
  readonly typeName = 'undefined';

  constructor(
    private readonly explain: () => string,
    private readonly allowed: Use,
  ) {
    super();
  }

  allow(use: Use): this {
    return USES.indexOf(use) <= USES.indexOf(this.allowed) ? this : this.fail();
  }

  fail(): never {
    raise(this.explain());
  }

  override items(): Value[] {
    this.allow('test');
    return [];
  }

  override text(): string {
    this.allow('print');
    return '';
  }

  override call(): Value {
    return this.allow('chain');
  }

  override key(): string {
    this.allow('test');
    return 'undefined';
  }
}

/** An undefined value, as lenient as the scope asks. */
export function missing(scope: Scope, explain: () => string, whenStrict: Use = 'test'): Undefined {
  const uses = { strict: whenStrict, empty: 'print', chainable: 'chain' } as const;
  return new Undefined(explain, uses[scope.undefinedIs ?? 'strict']);
}

/** Fails for an undefined value with its own message, which beats one about types. */
export function defined(value: Value): Value {
  return value instanceof Undefined ? value.fail() : value;
}
