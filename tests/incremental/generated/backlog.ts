import type { Change } from './changes.js';
import type { Model } from './scenario.js';

/** What has happened to a model's inputs since its last refresh, and so whether it may rebuild. */
export class Backlog {
  #needsRebuild = true;
  #hasDeletes = false;
  readonly #grownTables = new Set<string>();

  /** `baseTables` are all that it depends on, through other models too. */
  constructor(
    readonly model: Model,
    readonly baseTables: ReadonlySet<string>,
  ) {}

  get mayRebuild(): boolean {
    const { rereads } = this.model;
    if (this.#needsRebuild || rereads === 'any time') return true;
    return rereads === 'after a delete' && this.#hasDeletes;
  }

  noteChange({ kind, table }: Change): void {
    if (!this.baseTables.has(table)) return;
    if (kind === 'insert' || kind === 'land') this.#grownTables.add(table);
    else this.#hasDeletes = true;
    const mayPruneUnseenRows = kind === 'prune' && this.#grownTables.has(table);
    if (kind === 'replace' || mayPruneUnseenRows) this.#noteRebuilt(table);
  }

  /** Call it for each model that was built from scratch. */
  noteRebuild(name: string): void {
    if (name === this.model.name) this.#needsRebuild = true;
    else this.#noteRebuilt(name);
  }

  clear(): void {
    this.#needsRebuild = this.#hasDeletes = false;
    this.#grownTables.clear();
  }

  #noteRebuilt(name: string): void {
    if (this.model.reads.includes(name)) this.#needsRebuild = true;
  }
}
