/** What a seed's column holds. Each warehouse has its own name for these. */
export type SeedType = 'boolean' | 'integer' | 'float' | 'date' | 'timestamp' | 'text';

export interface SeedColumn {
  readonly name: string;
  readonly type: SeedType;
  /** The warehouse type that the user asked for in `column_types`. It overrides `type`. */
  readonly declaredType?: string;
}

/** A CSV file, read. Cells are in the spelling that SQL casts accept, such as `2024-01-31`. */
export interface SeedData {
  readonly columns: readonly SeedColumn[];
  readonly rows: readonly (readonly (string | null)[])[];
}
