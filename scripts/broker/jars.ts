import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError, WikiflowError } from '../../common/errors.js';
import { packageRoot } from '../../common/package.js';

const POM = join(packageRoot(), 'scripts/broker/pom.xml');
const CACHE = join(packageRoot(), '.cache/kafka');
const OLDEST_JAVA = 17;
/** These trade peak speed for a quick start and little memory. */
const JVM_FLAGS = ['-Xmx512m', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-XX:-UsePerfData'];
const LOG_LEVEL = '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn';

let jars: string | undefined;

/** The arguments with which `java` runs one of Kafka's classes. The jars are fetched once. */
export function javaArguments(mainClass: string, ...args: string[]): string[] {
  if (jars === undefined) {
    requireJava();
    jars = fetchJars();
  }
  return [...JVM_FLAGS, LOG_LEVEL, '-cp', join(jars, '*'), mainClass, ...args];
}

/** Runs a program to its end, and shows its output only if it fails. */
export function runTool(program: string, args: string[], cwd?: string): void {
  const { error, status, stdout, stderr } = spawnSync(program, args, { cwd, encoding: 'utf8' });
  if (error) throw new UsageError(`The broker needs ${program} on the PATH: ${error.message}`);
  if (status !== 0) throw new WikiflowError(`${program} failed:\n${stdout}${stderr}`);
}

function requireJava(): void {
  const { stderr } = spawnSync('java', ['-version'], { encoding: 'utf8' });
  const version = /version "(\d+)/.exec(stderr ?? '')?.[1];
  if (Number(version) >= OLDEST_JAVA) return;
  throw new UsageError(
    `The broker needs Java ${OLDEST_JAVA} or later, and ` +
      `${version ? `this is Java ${version}` : 'there is no java on the PATH'}. Install it with ` +
      'Maven: apt install default-jre-headless maven, or brew install maven.',
  );
}

function fetchJars(): string {
  const hash = createHash('sha256').update(readFileSync(POM)).digest('hex');
  const folder = join(CACHE, `jars-${hash.slice(0, 8)}`);
  if (existsSync(folder)) return folder;

  console.error('Fetching Apache Kafka with Maven…');
  mkdirSync(CACHE, { recursive: true });
  // The folder gets its name only when it is whole.
  const partial = mkdtempSync(`${folder}-partial-`);
  try {
    const goal = ['dependency:copy-dependencies', '-DincludeScope=runtime'];
    runTool('mvn', ['-B', '-q', '-f', POM, ...goal, `-DoutputDirectory=${partial}`]);
    if (!existsSync(folder)) renameSync(partial, folder);
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
  return folder;
}
