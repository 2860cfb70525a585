// The page is static: one script, one style sheet and a font, none of them inline or remote.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

/** Their licences ask for a notice beside each copy. */
const BUNDLED = [
  'preact',
  'uplot',
  '@dagrejs/dagre',
  '@dagrejs/graphlib',
  '@fontsource-variable/inter',
];

export async function bundleDashboard(root, outdir) {
  const { build } = await import('esbuild');
  const { outputFiles } = await build({
    absWorkingDir: join(root, 'dashboard'),
    entryPoints: ['main.tsx', 'index.html', 'icon.svg'],
    loader: { '.html': 'copy', '.svg': 'copy', '.woff2': 'file' },
    assetNames: '[name]',
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2023',
    outdir,
    write: false,
  });
  const notices = BUNDLED.map(
    (name) => `${name}\n\n${readFileSync(join(root, 'node_modules', name, 'LICENSE'), 'utf8')}`,
  );

  mkdirSync(outdir, { recursive: true });
  const licences = { path: 'licences.txt', contents: notices.join('\n\n') };
  for (const { path, contents } of [...outputFiles, licences]) {
    // A running server must never read half a file.
    const draft = join(outdir, `../.dashboard-${process.pid}`);
    writeFileSync(draft, contents);
    renameSync(draft, join(outdir, basename(path)));
  }
}
