#!/usr/bin/env node
// Each running DuckDB statement occupies a pool thread, and four slow queries would stall
// ingestion. The size must be set before the pool starts, which is why this file is CommonJS.
process.env.UV_THREADPOOL_SIZE ??= '32';

void import('./main.js');
