// These scripts run before anything is installed, so they are plain JavaScript on Node alone.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundle } from './bundle.js';
import { bundleDashboard } from './dashboard.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const DIST = join(ROOT, 'dist');
const manifest = readJson('package.json');

export const BIN = join(ROOT, manifest.bin.wikiflow);

/** Installs the locked dependencies, unless they are all there. */
export function install() {
  requireNodeVersion();
  if (isInstalled()) return;
  console.error('Installing dependencies…');
  // Inside `npm pack --dry-run` or `npm install --global`, those flags are inherited.
  const here = '--global=false --dry-run=false --prefix=.';
  run(`npm ci ${here} --include=dev --ignore-scripts --no-audit --no-fund`, [], { shell: true });
}

/** Compiles the sources that changed into dist/, and bundles the command and the dashboard. */
export async function build() {
  const compiler = readJson('node_modules/typescript/package.json').bin.tsc;
  run(process.execPath, [join(ROOT, 'node_modules/typescript', compiler)]);
  removeOrphans();
  await Promise.all([
    bundle(DIST, Object.keys(manifest.dependencies)),
    bundleDashboard(ROOT, join(DIST, 'dashboard')),
  ]);
  if (existsSync(BIN)) chmodSync(BIN, 0o755);
}

function requireNodeVersion() {
  const oldest = manifest.engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(oldest, 'en', { numeric: true }) >= 0) return;
  console.error(`wikiflow needs Node ${oldest} or later, and this is ${process.versions.node}.`);
  process.exit(2);
}

function isInstalled() {
  // npm writes this file last, so an interrupted install lacks it.
  if (!existsSync(join(ROOT, 'node_modules/.package-lock.json'))) return false;
  return Object.entries(readJson('package-lock.json').packages).every(([folder, locked]) => {
    const file = join(folder, 'package.json');
    if (!existsSync(join(ROOT, file))) return locked.optional || locked.devOptional;
    return folder === '' || readJson(file).version === locked.version;
  });
}

/** The compiler leaves the output of a deleted source behind, and it would be packed. */
function removeOrphans() {
  for (const file of readdirSync(DIST, { recursive: true })) {
    const source = file.replace(/\.(c?)js$/, '.$1ts');
    if (source !== file && !/^(bundle|dashboard)/.test(file) && !existsSync(join(ROOT, source)))
      rmSync(join(DIST, file));
  }
}

/** Output goes to standard error, to leave standard output to the command being prepared for. */
function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: [0, 2, 2], ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

function readJson(file) {
  return JSON.parse(readFileSync(join(ROOT, file), 'utf8'));
}
