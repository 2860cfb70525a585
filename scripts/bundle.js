// Node spends longer finding and linking small modules than a refresh takes. So the command runs
// from a bundle, split where the source imports lazily.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

/** It is 173 files. Its version is pinned, to match the bindings that are loaded as installed. */
const INLINED = ['@duckdb/node-api'];

/** Inlined code is CommonJS, and calls `require`. */
const REQUIRE = `import { createRequire as _createRequire } from 'node:module';
const require = _createRequire(import.meta.url);`;

export async function bundle(dist, dependencies) {
  const { build } = await import('esbuild');
  const outdir = join(dist, 'bundle');
  const { outputFiles } = await build({
    entryPoints: [join(dist, 'cli/main.js')],
    external: dependencies.filter((name) => !INLINED.includes(name)),
    banner: { js: REQUIRE },
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    outdir,
    write: false,
  });

  // A chunk's name holds its hash. One that is there already may be in use, and is left alone.
  mkdirSync(outdir, { recursive: true });
  const present = new Set(readdirSync(outdir));
  for (const { path, contents } of outputFiles) {
    if (!present.delete(basename(path)) || basename(path) === 'main.js')
      writeFileSync(path, contents);
  }
  for (const stale of present) rmSync(join(outdir, stale));
}
