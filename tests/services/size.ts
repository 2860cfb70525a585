/** Set by `npm run test:full`. At full size, the service tests would not fit into a CI run. */
export const IS_FULL = process.env.WIKIFLOW_TEST_FULL === '1';
