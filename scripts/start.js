// npm start [-- FLAGS]. package.json runs this with `exec`, and the command runs in this very
// process, so that no shell or parent stands between it and a signal.
import { pathToFileURL } from 'node:url';
import { BIN, build, install } from './toolchain.js';

// The user's flags come after these, so a target_lag of their own wins.
const DEMO = ['up', '--simulate-if-offline', '--vars', '{target_lag: 3 seconds}'];

install();
await build();
process.argv.splice(1, 1, BIN, ...DEMO);
await import(pathToFileURL(BIN).href);
