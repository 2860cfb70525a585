import type { Node } from '../graph.js';
import type { Field } from '../yaml/field.js';
import { CONFIG_KEYS, configKey } from './keys.js';

/** A node's settings, from the weakest to the strongest: folders, then YAML, then `config()`. */
export class Config {
  constructor(
    private readonly kind: Node['kind'],
    private readonly settings: readonly Field[],
  ) {}

  with(settings: readonly Field[]): Config {
    return new Config(this.kind, [...this.settings, ...settings]);
  }

  check(): void {
    for (const setting of this.settings) {
      setting.checkKey(CONFIG_KEYS[this.kind], configKey(setting.key));
    }
  }

  /** The strongest setting of `key`. */
  get(key: string): Field | undefined {
    return this.all(key).at(-1);
  }

  /** Every setting of `key`, for those that add up. */
  all(key: string): Field[] {
    return this.settings.filter((setting) => configKey(setting.key) === key);
  }

  get enabled(): boolean {
    return this.get('enabled')?.boolean() ?? true;
  }

  get tags(): string[] {
    return [...new Set(this.all('tags').flatMap((tags) => tags.texts()))];
  }
}
