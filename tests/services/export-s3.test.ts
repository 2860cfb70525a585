import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { type IncomingMessage, type ServerResponse, createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { AWKWARD, exportingShop } from '../publish/files/support.js';
import { startMoto } from './moto.js';

let moto: Awaited<ReturnType<typeof startMoto>>;
beforeAll(async () => {
  moto = await startMoto();
  await moto.python(`s3.create_bucket(Bucket='lake')`);
});
afterAll(() => moto?.stop());

const READ = `
import csv, gzip, hashlib, io, pyarrow.parquet
def read(key): return s3.get_object(Bucket='lake', Key=key)['Body'].read()
def keys(prefix): return [o['Key'] for o in s3.list_objects_v2(Bucket='lake', Prefix=prefix).get('Contents', [])]
`;
const THREE_PARTS =
  'create table t as select range n, repeat(md5(n::text), 32) x from range(20000)';

/** Settings that lead to moto by way of `intercept`, which gives whether it has answered. */
async function through(intercept: (asked: IncomingMessage, answer: ServerResponse) => unknown) {
  const server = createServer((asked, answer) => {
    if (intercept(asked, answer)) return void asked.resume();
    const { method, headers } = asked;
    const onward = request(moto.env.AWS_ENDPOINT_URL + asked.url, { method, headers }, (got) =>
      got.pipe(answer.writeHead(got.statusCode ?? 502, got.headers)),
    );
    asked.pipe(onward);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const { port } = server.address() as AddressInfo;
  return { ...moto.env, AWS_ENDPOINT_URL: `http://127.0.0.1:${port}` };
}

const failure = (code: string) => `<Error><Code>${code}</Code></Error>`;

describe('export to a bucket', () => {
  it('writes files that Python and Arrow read', async () => {
    const { exportTo, sql } = await exportingShop({}, moto.env);
    await sql(`create table t as ${AWKWARD}`);
    for (const ending of ['parquet', 'csv.gz', 'ndjson']) {
      await exportTo('t', `s3://lake/a b+ç(1)/t.${ending}`);
    }
    const [parquet, csv, json] = await moto.python(`${READ}
row = pyarrow.parquet.ParquetFile(io.BytesIO(read('a b+ç(1)/t.parquet'))).read().drop(['zoned']).to_pylist()[0]
text = gzip.decompress(read('a b+ç(1)/t.csv.gz')).decode()
result = [{k: str(v) for k, v in row.items()}, next(csv.DictReader(io.StringIO(text))),
  json.loads(read('a b+ç(1)/t.ndjson').splitlines()[0])]`);
    const exact = {
      big: '9007199254740993',
      huge: '-99999999999999999999999999999',
      wide: '12345678901234567890.123456789',
      text: 'a,"b"\n\tç😀',
      empty: '',
    };
    expect(parquet).toMatchObject({
      ...exact,
      fine: '2025-01-31 12:00:00.123456',
      list: '[1, None, 9007199254740993]',
    });
    expect(csv).toMatchObject({ ...exact, "'=formula": "'=1+1" });
    expect(json).toMatchObject({ ...exact, '=formula': '=1+1', nested: [['x'], []] });
  });

  it('adds what is new by day, and replaces only its own files', async () => {
    const { exportTo, sql } = await exportingShop({}, moto.env);
    const listing = `${READ}result = {k: read(k).decode() for k in keys('days/') if 'manifest' not in k}`;
    const flags = { partitionBy: 'dt', onlyNew: true };
    await sql(`create table t as select 1 id, date '2025-01-10' dt`);
    await exportTo('t', 's3://lake/days', flags);
    await sql(`insert into t values (2, '2025-01-11')`);
    await exportTo('t', 's3://lake/days/', flags);
    const mine = `s3.put_object(Bucket='lake', Key='days/mine.csv', Body=b'mine')`;
    expect(await moto.python(`${listing}\n${mine}`)).toEqual({
      'days/dt_date=2025-01-10/t-000001.csv': 'id,dt\n1,2025-01-10\n',
      'days/dt_date=2025-01-11/t-000002.csv': 'id,dt\n2,2025-01-11\n',
    });
    await exportTo('t', 's3://lake/days', { fullRefresh: true });
    expect(await moto.python(listing)).toEqual({
      'days/mine.csv': 'mine',
      'days/t.csv': 'id,dt\n1,2025-01-10\n2,2025-01-11\n',
    });
  });

  it('sends a large file in parts, through failures that pass', async () => {
    const faults: [RegExp, (answer: ServerResponse) => unknown][] = [
      [/partNumber=1/, (answer) => answer.writeHead(503).end(failure('SlowDown'))],
      [/partNumber=2/, (answer) => answer.destroy()],
      [/\?uploadId/, (answer) => answer.end(failure('InternalError'))],
    ];
    const env = await through(({ url = '' }, answer) => {
      const i = faults.findIndex(([pattern]) => pattern.test(url));
      return i >= 0 && faults.splice(i, 1)[0]?.[1](answer);
    });
    const { exportTo, sql, at } = await exportingShop({}, env);
    await sql(THREE_PARTS);
    await exportTo('t', 's3://lake/large.csv');
    await exportTo('t', 'large.csv');
    expect(faults).toEqual([]);
    expect(
      await moto.python(`${READ}result = [hashlib.sha256(read('large.csv')).hexdigest(),
        s3.head_object(Bucket='lake', Key='large.csv')['ETag'][-3:-1]]`),
    ).toEqual([
      createHash('sha256')
        .update(readFileSync(at('large.csv')))
        .digest('hex'),
      '-3',
    ]);
  });

  it('leaves neither an object nor parts when an upload is refused', async () => {
    const env = await through(
      ({ url }, answer) =>
        url?.includes('partNumber=2') && answer.writeHead(403).end(failure('AccessDenied')),
    );
    const { exportTo, sql } = await exportingShop({}, env);
    await sql(THREE_PARTS);
    await expect(exportTo('t', 's3://lake/refused.csv')).rejects.toThrow('AccessDenied');
    await expect(exportTo('t', 's3://absent/out/')).rejects.toThrow('NoSuchBucket');
    const left = `result = keys('refused') + s3.list_multipart_uploads(Bucket='lake').get('Uploads', [])`;
    expect(await moto.python(READ + left)).toEqual([]);
  });

  // moto checks no signature.
  it('signs as botocore does', async () => {
    const seen: object[] = [];
    const env = await through(
      ({ method, url, headers }) => void seen.push({ method, url, headers }),
    );
    const { exportTo, sql } = await exportingShop({}, { ...env, AWS_SESSION_TOKEN: 'to+ken=' });
    await sql(THREE_PARTS);
    await exportTo('t', "s3://lake/a b+ç(1)'=%~/signed.csv");
    const verdicts = await moto.python(`
import botocore.auth, botocore.awsrequest
auth = botocore.auth.S3SigV4Auth(boto3.Session().get_credentials(), 's3', 'us-east-1')
result = []
for one in json.loads(${JSON.stringify(JSON.stringify(seen))}):
  headers = one['headers']
  signed = {k: v for k, v in headers.items() if k == 'host' or k.startswith('x-amz-')}
  asked = botocore.awsrequest.AWSRequest(one['method'], 'http://' + headers['host'] + one['url'], signed)
  asked.context['timestamp'] = headers['x-amz-date']
  text = auth.string_to_sign(asked, auth.canonical_request(asked))
  result.append(headers['authorization'].endswith('=' + auth.signature(text, asked)))`);
    expect(verdicts).toEqual([true, true, true, true, true]);
  });
});
