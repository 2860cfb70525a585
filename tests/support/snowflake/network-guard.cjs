// Preloaded with `node --require`. It writes each outgoing connection, datagram and name lookup to
// NETWORK_GUARD_LOG, and refuses it before anything is sent unless it is to loopback.
// NETWORK_GUARD_PORTS narrows that to some ports.
const dgram = require('node:dgram');
const dns = require('node:dns');
const { appendFileSync } = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');
const net = require('node:net');

const { NETWORK_GUARD_LOG: log, NETWORK_GUARD_PORTS: ports } = process.env;
const isLoopback = (host) => /^(localhost|127(\.\d+){3}|::1)$/.test(host);

/** `judge` takes a call's arguments, and gives where it goes and whether it may. */
function guard(owner, name, judge) {
  const original = owner[name];
  const guarded = function (...args) {
    const [to, isAllowed] = judge(...args);
    // A server that binds 127.0.0.1 passes it through `lookup`, which asks nobody.
    if (name === 'lookup' && to === '127.0.0.1') return original.apply(this, args);
    appendFileSync(log, `${isAllowed ? 'allowed' : 'refused'} ${name} ${to}\n`);
    if (!isAllowed) throw new Error(`the network guard refused ${name} ${to}`);
    return original.apply(this, args);
  };
  // Keeps what `promisify` looks for.
  for (const key of Object.getOwnPropertySymbols(original)) guarded[key] = original[key];
  owner[name] = guarded;
}

// HTTP, TLS and fetch all come through here.
guard(net.Socket.prototype, 'connect', (...args) => {
  const [{ path, host, port }] = Array.isArray(args[0]) ? args[0] : net._normalizeArgs(args);
  if (path) return [path, !ports];
  const isOpen = !ports || ports.split(',').includes(String(port));
  return [`${host}:${port}`, isLoopback(host ?? 'localhost') && isOpen];
});
for (const name of ['connect', 'send']) guard(dgram.Socket.prototype, name, () => ['udp', false]);
for (const owner of [dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype]) {
  for (const name of Object.getOwnPropertyNames(owner)) {
    if (!/^(lookup|resolve|reverse)/.test(name)) continue;
    guard(owner, name, (host) => [host, name === 'lookup' && isLoopback(host)]);
  }
}
syncBuiltinESMExports();
