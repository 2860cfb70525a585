import { execSync } from 'node:child_process';

/** Many tests run the real command, so it is built first. */
export default function build() {
  execSync('npm run --silent build', { stdio: 'inherit' });
}
