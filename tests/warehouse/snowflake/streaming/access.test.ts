import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { MINUTE } from '../../../../common/duration.js';
import { Secret } from '../../../../common/secret.js';
import { checkStreaming } from '../../../../warehouse/snowflake/streaming/check.js';
import {
  loginName,
  publicKeyFingerprint,
  signJwt,
} from '../../../../warehouse/snowflake/streaming/jwt.js';
import { jwtFault } from '../../../support/snowflake/jwt-check.js';
import { KEYS, RAW, account, numbered, upTo } from './account.js';

const other = generateKeyPairSync('rsa', { modulusLength: 2048 });
const { signal } = new AbortController();

test.each([
  ['acme-test', 'ACME-TEST'],
  ['acme.test_1', 'ACME-TEST_1'],
  ['acme-test.privatelink', 'ACME-TEST'],
  ['xy12345.us-east-1', 'XY12345'],
  ['xy12345.westus2.azure', 'XY12345'],
  ['xy12345-abc.global', 'XY12345'],
])('account %s is %s in a JWT', (name, claimed) => {
  expect(loginName({ account: name, user: 'Loader' })).toBe(`${claimed}.LOADER`);
});

test('the server takes our JWT, and refuses each way of getting one wrong', () => {
  const login = { publicKey: KEYS.publicKey, account: 'a', user: 'u' };
  const now = Date.now();
  const good = signJwt('A.U', KEYS.privateKey, now);
  const foreign = signJwt('A.U', other.privateKey, now);
  const missigned = good.replace(/[^.]+$/, foreign.split('.')[2]);
  expect(jwtFault(good, login)).toBeUndefined();
  expect(jwtFault(foreign, login)).toMatch(/issuer/);
  expect(jwtFault(missigned, login)).toMatch(/signature/);
  expect(jwtFault(signJwt('a.u', KEYS.privateKey, now), login)).toMatch(/subject/);
  expect(jwtFault(good, login, now + 60 * MINUTE)).toMatch(/expired/);
  expect(jwtFault(good, login, now - 5 * MINUTE)).toMatch(/future/);
});

test.each([false, true])('tokens are renewed in time (answers in JSON: %s)', async (inJson) => {
  const { landing, routes, clock, numbers } = await account();
  routes.settings.answersInJson = inJson;
  for (const n of upTo(4)) {
    await landing.land(RAW, numbered(n, n + 1));
    clock.skip(n === 0 ? MINUTE : 61 * MINUTE);
  }
  expect(numbers()).toEqual(upTo(4));
  expect(routes.calls.token).toBe(3);
});

test('the check names the host, or else the fix', async () => {
  const { target, routes } = await account();
  const check = (keys = {}) => checkStreaming({ ...target, ...keys }, signal, {});
  expect(await check()).toBe(`127.0.0.1:${target.port}`);

  const pem = String(other.privateKey.export({ type: 'pkcs8', format: 'pem' }));
  await expect(check({ privateKey: new Secret(pem) })).rejects.toThrow(
    `RSA_PUBLIC_KEY_FP as ${publicKeyFingerprint(other.publicKey)}`,
  );
  await expect(check({ privateKey: undefined })).rejects.toThrow('needs a key pair');
  routes.fail('hostname', { status: 403 });
  await expect(check()).rejects.toThrow('network policy');
  routes.fail('hostname', { status: 404 });
  await expect(check()).rejects.toThrow("Check 'account' and 'host'");
  routes.fail('token', {});
  await expect(check()).rejects.toThrow(/cannot be reached.*HTTPS_PROXY/s);
});

test('a token that an answer repeats stays out of the error', async () => {
  const { landing, routes } = await account();
  await landing.land(RAW, numbered(0, 1));
  routes.fail('append', { status: 400, message: `Bad: ${[...routes.tokens.seen].join(' ')}` });
  await expect(landing.land(RAW, numbered(1, 2))).rejects.toThrow(/answered 400: Bad:( …)+$/);
});

test('every call goes through the proxy that the environment names', async () => {
  const { loader, routes, target } = await account();
  let forwarded = 0;
  const proxy = createServer((request, response) => {
    forwarded++;
    const { pathname, search } = new URL(request.url ?? '');
    const { method, headers } = request;
    const to = { host: '127.0.0.1', port: target.port, path: pathname + search, method, headers };
    request.pipe(forward(to, (answer) => answer.pipe(response.writeHead(answer.statusCode!))));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close().closeAllConnections());

  const env = { HTTP_PROXY: `127.0.0.1:${(proxy.address() as AddressInfo).port}` };
  await loader({ env }).land(RAW, numbered(0, 1));
  expect(forwarded).toBe(Object.values(routes.calls).reduce((sum, count) => sum + count));
});
