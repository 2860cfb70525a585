import type { Reporter, TestModule } from 'vitest/node';

/** Ends a run with one plain line that any CI system can read: `N passed, N failed, N skipped`. */
export const tallyReporter: Reporter = {
  onTestRunEnd(modules, unhandledErrors) {
    const count = (state: 'passed' | 'failed' | 'skipped'): number =>
      modules.flatMap((module) => [...module.children.allTests(state)]).length;
    const failed =
      count('failed') + modules.filter(failedOutsideTests).length + unhandledErrors.length;
    console.log(`${count('passed')} passed, ${failed} failed, ${count('skipped')} skipped`);
  },
};

/** A file that cannot be loaded has no failed test, yet must not read as "0 failed". */
function failedOutsideTests(module: TestModule): boolean {
  return module.state() === 'failed' && [...module.children.allTests('failed')].length === 0;
}
