#!/usr/bin/env node
// Each running DuckDB statement occupies a pool thread, and four slow queries would stall
// ingestion. The size must be set before the pool starts, which is why this file is CommonJS.
process.env.UV_THREADPOOL_SIZE ??= '32';

// The build bundles ./main.js into this file, which the compiler cannot see.
const MAIN = '../bundle/main.js';
void import(MAIN);
