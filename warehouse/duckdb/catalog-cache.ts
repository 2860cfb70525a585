import type { FunctionFacts } from '../../incremental/catalog.js';
import type { Connection } from './connection.js';
import { type Relations, listRelations } from './relations.js';

export interface FunctionEntry extends FunctionFacts {
  readonly isBuiltIn: boolean;
}

/**
 * Asking DuckDB for its catalog takes longer than a refresh with nothing new should. Nobody else
 * can change it while we hold the file, so it is kept until something here may have.
 */
export class CatalogCache {
  #relations: Relations | undefined;
  #functions: ReadonlyMap<string, FunctionEntry> | undefined;

  async relations(connection: Connection): Promise<Relations> {
    return (this.#relations ??= await listRelations(connection));
  }

  async functions(connection: Connection): Promise<ReadonlyMap<string, FunctionEntry>> {
    return (this.#functions ??= await listFunctions(connection));
  }

  forgetRelations(): void {
    this.#relations = undefined;
  }

  forgetFunctions(): void {
    this.#functions = undefined;
  }
}

/** A user's macro hides a built-in function of the same name. */
async function listFunctions(connection: Connection): Promise<Map<string, FunctionEntry>> {
  const entries = await connection.all<FunctionEntry & { name: string }>(`
    select
      lower(function_name) as name,
      internal as "isBuiltIn",
      bool_or(function_type = 'aggregate') as "isAggregate",
      bool_and(coalesce(stability, 'CONSISTENT') = 'CONSISTENT') as "isStable",
      bool_or(coalesce(list_contains(parameter_types, 'LAMBDA'), false)) as "takesLambda",
      coalesce(list(macro_definition order by macro_definition) filter (where function_type = 'macro'), []) as definitions
    from duckdb_functions()
    where function_type in ('scalar', 'aggregate', 'macro')
    group by all
    order by internal desc`);
  return new Map(entries.map(({ name, ...entry }) => [name, entry]));
}
