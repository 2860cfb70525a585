import { systemClock } from '../../common/clock.js';
import { type Problem, ProjectError, messageOf } from '../../common/errors.js';
import type { Logger } from '../../common/log.js';
import type { Project } from '../project/graph.js';
import { PROJECT_FILE } from '../project/project-file.js';
import { fileStamp, foldersOf } from './file-stamp.js';

const LOOK_EVERY_MS = 400;
/** A save may come as several writes, and a checkout as many files. */
const SETTLE_MS = 100;
/** A large project is looked at less often, so that looking takes no more than this share of a core. */
const LOOKING_SHARE = 0.01;
const LONGEST_WAIT_MS = 3000;

/** A project whose files may change while it runs, and what is wrong with them. */
export class LiveProject {
  /** Why the files cannot be read as they stand. Meanwhile `project` is the last that could be. */
  problems: readonly Problem[] = [];
  /** Why a node was not built, by its id. */
  buildErrors: ReadonlyMap<string, string> = new Map();
  /** Counts the saves that gave a readable project. */
  edits = 0;
  /** Counts the changes to anything here, and the builds. */
  revision = 0;
  #folders: readonly string[];
  #stamp: string;

  constructor(
    public project: Project,
    private readonly load: () => Promise<Project>,
    private readonly log: Logger,
  ) {
    this.#folders = foldersOf(project);
    this.#stamp = fileStamp(project.root, this.#folders);
  }

  /** Reads the files again, and gives whether that worked. */
  async reload(): Promise<boolean> {
    const before = JSON.stringify(this.problems);
    try {
      this.project = await this.load();
      this.#folders = foldersOf(this.project);
      this.problems = [];
    } catch (error) {
      const message = messageOf(error);
      this.problems =
        error instanceof ProjectError ? error.problems : [{ file: PROJECT_FILE, message }];
      if (JSON.stringify(this.problems) !== before)
        this.log.error(`${message}\nThe project runs as it was, until that is mended.`);
    }
    this.revision++;
    return this.problems.length === 0;
  }

  noteBuild(errors: ReadonlyMap<string, string>): void {
    this.buildErrors = errors;
    this.revision++;
  }

  /** Reloads after each save, until `signal` aborts. */
  async followFiles(signal: AbortSignal): Promise<void> {
    let unsettled: string | undefined;
    while (!signal.aborted) {
      const began = performance.now();
      const stamp = fileStamp(this.project.root, this.#folders);
      const restMs = Math.min(LONGEST_WAIT_MS, (performance.now() - began) / LOOKING_SHARE);
      if (stamp === unsettled) {
        this.#stamp = stamp;
        if (await this.reload()) {
          this.edits++;
          this.log.info("The project's files have changed, and were read again.");
        }
      }
      unsettled = stamp === this.#stamp ? undefined : stamp;
      await systemClock.sleep(unsettled ? SETTLE_MS : Math.max(LOOK_EVERY_MS, restMs), signal);
    }
  }
}
