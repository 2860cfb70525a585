/** A small, fast generator (splitmix32, twice over). Equal keys give equal numbers. */
export class Random {
  #low = 0;
  #high = 0x6a09e667;

  constructor(...keys: readonly number[]) {
    for (const key of keys) {
      this.#low = scramble(this.#low ^ key) ^ Math.floor(key / 2 ** 32);
      this.#high = scramble(this.#high + this.#low) + key;
    }
  }

  bits(): number {
    this.#low = (this.#low + 0x9e3779b9) | 0;
    return scramble(scramble(this.#low) ^ this.#high) >>> 0;
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    return this.bits() / 2 ** 32;
  }

  below(bound: number): number {
    return Math.floor(this.fraction() * bound);
  }

  /** Like `below`, but each tenfold range is as likely as the next, as with Zipf's law. */
  skewedBelow(bound: number): number {
    return Math.floor((bound + 1) ** this.fraction()) - 1;
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)] as T;
  }

  uuid(): string {
    const byte = (): string => HEX[this.bits() & 0xff] as string;
    const pair = (): string => byte() + byte();
    const version = `${HEX[0x40 + this.below(16)]}${byte()}`;
    const variant = `${HEX[0x80 + this.below(64)]}${byte()}`;
    return `${pair()}${pair()}-${pair()}-${version}-${variant}-${pair()}${pair()}${pair()}`;
  }
}

/** A list for `pick`, in which each choice appears as often as its weight. */
export function weighted<T>(choices: readonly (readonly [T, number])[]): readonly T[] {
  return choices.flatMap(([choice, weight]) => Array<T>(weight).fill(choice));
}

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
  return twice ^ (twice >>> 15);
}
