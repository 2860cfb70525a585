import { build, install } from './toolchain.js';

install();
build();
