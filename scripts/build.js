import { build, install } from './toolchain.js';

install();
await build();
