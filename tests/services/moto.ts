import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { pythonEnvironment } from '../../scripts/python.js';

const run = promisify(execFile);

const PACKAGES = ['moto[s3]==5.*', 'flask', 'flask-cors', 'pyarrow'];

/** It ends with its standard input, and so never outlives the tests. */
const SERVER = `
import logging, sys
from moto.server import ThreadedMotoServer
logging.disable()
server = ThreadedMotoServer('127.0.0.1', 0, verbose=False)
server.start()
print(server.get_host_and_port()[1], flush=True)
sys.stdin.read()`;

/** An S3-compatible server on loopback. The caller stops it. */
export async function startMoto() {
  const interpreter = join(await pythonEnvironment('moto', PACKAGES), 'python');
  const isolated = { PATH: process.env.PATH, AWS_EC2_METADATA_DISABLED: 'true' };
  const server = spawn(interpreter, ['-c', SERVER], {
    env: isolated,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const exited = once(server, 'exit');
  const [port] = await Promise.race([
    once(createInterface(server.stdout), 'line'),
    exited.then(() => Promise.reject(new Error('moto did not start'))),
  ]);
  const env = {
    AWS_ENDPOINT_URL: `http://127.0.0.1:${port}`,
    AWS_ACCESS_KEY_ID: 'testing',
    AWS_SECRET_ACCESS_KEY: 'not/a+secret',
    AWS_DEFAULT_REGION: 'us-east-1',
  };
  return {
    env,
    /** Runs Python, with boto3's client as `s3`, and gives what it leaves in `result`. */
    async python(code: string) {
      const script = `import boto3, json\ns3 = boto3.client('s3')\nresult = None\n${code}\nprint(json.dumps(result, default=str))`;
      const { stdout } = await run(interpreter, ['-c', script], { env: { ...isolated, ...env } });
      return JSON.parse(stdout);
    },
    async stop() {
      server.kill();
      await exited;
    },
  };
}
