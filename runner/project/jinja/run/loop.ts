import { required } from '../values/arguments.js';
import { equals } from '../values/compare.js';
import { Callable } from '../values/objects.js';
import { type Call, type HostFunction, JinjaObject, raise, type Value } from '../values/value.js';

const NAMES = [
  ...['index', 'index0', 'revindex', 'revindex0', 'first', 'last', 'length', 'depth', 'depth0'],
  ...['previtem', 'nextitem', 'cycle', 'changed'],
];

/** The variable `loop`. */
export class Loop extends JinjaObject {
  readonly typeName = 'loop';
  index = 0;
  #lastSeen: Value = null;

  constructor(
    private readonly values: readonly Value[],
    private readonly level: number,
    private readonly recurse: HostFunction | undefined,
  ) {
    super();
  }

  override attribute(name: string): Value | undefined {
    const { index, values, level } = this;
    switch (name) {
      case 'index':
        return BigInt(index + 1);
      case 'index0':
        return BigInt(index);
      case 'revindex':
        return BigInt(values.length - index);
      case 'revindex0':
        return BigInt(values.length - index - 1);
      case 'first':
        return index === 0;
      case 'last':
        return index === values.length - 1;
      case 'length':
        return BigInt(values.length);
      case 'depth':
        return BigInt(level + 1);
      case 'depth0':
        return BigInt(level);
      case 'previtem':
        return values[index - 1];
      case 'nextitem':
        return values[index + 1];
      case 'cycle':
        return new Callable(({ args }) => required(args[index % args.length]));
      case 'changed':
        return new Callable(({ args }) => this.#changed([...args]));
      default:
        return undefined;
    }
  }

  override names(): string[] {
    return NAMES;
  }

  override call(call: Call): ReturnType<HostFunction> {
    return this.recurse
      ? this.recurse(call)
      : raise("only a loop marked 'recursive' can be called.");
  }

  #changed(values: Value): boolean {
    const isNew = !equals(values, this.#lastSeen);
    this.#lastSeen = values;
    return isNew;
  }
}
