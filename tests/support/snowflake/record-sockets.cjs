// Preloaded into a command. It lists each address that is dialled, and lets only loopback through.
const { appendFileSync } = require('node:fs');
const { Socket } = require('node:net');

const { connect } = Socket.prototype;
Socket.prototype.connect = function (...given) {
  const [{ host, port, path }] = given.flat();
  appendFileSync(process.env.SOCKET_LOG, `${path ?? `${host}:${port}`}\n`);
  if (host !== '127.0.0.1') throw new Error(`a connection to ${host} was stopped`);
  return connect.apply(this, given);
};
