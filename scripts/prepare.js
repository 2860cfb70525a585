// npm runs this after an install in a clone, and before it packs one or installs from its git URL.
import { build, install } from './toolchain.js';

// `npm ci --omit=dev` asks for no compiler, as in an image that is given a finished dist/.
const { npm_command: command, npm_config_omit: omit, npm_config_include: include } = process.env;
const isRuntimeOnly = command !== 'pack' && omit?.includes('dev') && !include?.includes('dev');

if (!isRuntimeOnly) {
  install();
  await build();
}
