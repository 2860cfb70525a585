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
    const [a, b, c, d] = [this.bits(), this.bits(), this.bits(), this.bits()];
    const version = hex(0x4000 | (b & 0x0fff));
    const variant = hex(0x8000 | (c & 0x3fff));
    const node = hex(c >>> 16) + hex(d) + hex(d >>> 16);
    return `${hex(a)}${hex(a >>> 16)}-${hex(b >>> 16)}-${version}-${variant}-${node}`;
  }
}

/** A list for `pick`, in which each choice appears as often as its weight. */
export function weighted<T>(choices: readonly (readonly [T, number])[]): readonly T[] {
  return choices.flatMap(([choice, weight]) => Array<T>(weight).fill(choice));
}

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

/** The low 16 bits, as four digits. */
function hex(bits: number): string {
  return `${HEX[(bits >>> 8) & 0xff]}${HEX[bits & 0xff]}`;
}

function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  const twice = Math.imul(once ^ (once >>> 15), 0x735a2d97);
  return twice ^ (twice >>> 15);
}
