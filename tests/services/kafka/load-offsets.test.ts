import { expect, test } from 'vitest';
import type { Landing } from '../../../warehouse/landing.js';
import { PATIENT, loading, numbered } from './loading.js';

test('offsets are mirrored to the group, which never decides where loading resumes', async () => {
  const { broker, topic, warehouse, send, catchUp, expectNumbers } = await loading(2);
  await send(numbered(0, 5), '-p1');
  await catchUp();
  const [mirrored] = await broker.admin((admin) => admin.fetchOffsets({ groupId: topic }));
  const offsets = mirrored?.partitions.map(({ partition, offset }) => `${partition}:${offset}`);
  expect(offsets?.sort()).toEqual(['0:0', '1:5']);

  await warehouse.sql('drop table raw');
  await catchUp();
  await expectNumbers(5);
});

test('expired offsets stop the load, which names them and the flag that goes on', async () => {
  const { broker, topic, send, catchUp, numbers } = await loading();
  const expireBefore = (offset: string) =>
    broker.admin(async (admin) => {
      // Without this, kafkajs does not know the partition's leader.
      await admin.fetchTopicOffsets(topic);
      await admin.deleteTopicRecords({ topic, partitions: [{ partition: 0, offset }] });
    });
  await send(numbered(0, 3));
  await expireBefore('1');
  await catchUp();
  await send(numbered(3, 4));
  await expireBefore('3');
  expect(await catchUp(), 'what was loaded may expire').toMatchObject({ stored: 1 });

  await send(numbered(4, 9));
  await expireBefore('7');
  await expect(catchUp()).rejects.toThrow(
    /partition 0: offsets 4 to 6 were deleted[^]*--accept-gap/,
  );
  await catchUp({ acceptGap: true });
  await catchUp();
  expect(await numbers()).toEqual([1, 2, 3, 7, 8]);
});

test.for([2, 5, 9])('a topic of 5 messages, recreated with %i, stops the load', async (count) => {
  const { send, recreate, catchUp, expectNumbers } = await loading();
  await send(numbered(0, 5));
  await catchUp();
  await recreate();
  await send(numbered(5, 5 + count));
  await expect(catchUp()).rejects.toThrow(/up to offset 4.*recreated[^]*--accept-gap/);
  await expectNumbers(5);
  await catchUp({ acceptGap: true });
  await expectNumbers(5 + count);
});

test('a topic that is recreated under a running load stops it', async () => {
  const { send, recreate, start, expectNumbers } = await loading();
  await send(numbered(0, 5));
  const { done } = start();
  await expectNumbers(5);
  await recreate();
  await send(numbered(5, 20));
  await expect(done).rejects.toThrow('recreated');
  await expectNumbers(5);
});

test('after a write that failed, or whose answer was lost, it goes by the stored offsets', async () => {
  const { warehouse, send, catchUp, expectNumbers } = await loading(2);
  await send(numbered(0, 50), '-p0');
  await send(numbered(50, 100), '-p1');
  const faults = ['refused', 'unanswered'];
  const land: Landing['land'] = async (table, ...batches) => {
    const withRows = batches.filter(({ records }) => records.length > 0);
    const fault = withRows.length > 0 ? faults.shift() : undefined;
    if (!fault) return warehouse.land(table, ...batches);
    if (fault === 'unanswered') await warehouse.land(table, ...withRows.slice(0, 1));
    throw new Error(fault);
  };
  await catchUp({ landing: { ...warehouse, land } });
  expect(faults).toEqual([]);
  await expectNumbers(100);
});

test('a warehouse that keeps failing stops the load', async () => {
  const { warehouse, catchUp } = await loading();
  const land = () => Promise.reject(new Error('the disk is full'));
  await expect(catchUp({ landing: { ...warehouse, land } })).rejects.toThrow('the disk is full');
});

test('loaders outside each other’s group still store each offset once', async () => {
  const { topic, send, catchUp, expectNumbers } = await loading(3);
  await send(numbered(0, 30_000), '-X', 'sticky.partitioning.linger.ms=0');
  await Promise.all(['a', 'b', 'c'].map((name) => catchUp({ group: topic + name })));
  await expectNumbers(30_000);
});

test('loaders of one table share its partitions, new ones too, and take over from each other', async () => {
  const { broker, topic, send, start, expectNumbers } = await loading(2);
  let sent = 0;
  const sendTo = async (...partitions: number[]) => {
    for (const partition of partitions) await send(numbered(sent, (sent += 100)), `-p${partition}`);
  };
  const [first, second] = [start(), start()];
  const elsewhere = start({ table: { schema: 'main', name: 'other' }, destination: 'there' });
  const shares = () => [first, second].map(({ reading }) => reading()?.join()).sort();
  await sendTo(0, 1);
  await expect.poll(shares, PATIENT).toEqual(['0', '1']);

  await broker.admin((admin) => admin.createPartitions({ topicPartitions: [{ topic, count: 3 }] }));
  await sendTo(0, 1, 2);
  await expect.poll(shares, PATIENT).toEqual(['0,2', '1']);
  await Promise.all([first.stop(), sendTo(0, 1, 2)]);
  await expect.poll(second.reading, PATIENT).toEqual([0, 1, 2]);
  await sendTo(0, 1, 2);
  await expectNumbers(sent);
  await expectNumbers(sent, 'other');
  expect(elsewhere.reading()).toEqual([0, 1, 2]);
});

test('a load that is to end fails on a missing topic or broker', async () => {
  const { catchUp } = await loading();
  await expect(catchUp({ topic: 'never_made' })).rejects.toThrow("has no topic 'never_made'");
  await expect(catchUp({ settings: { brokers: ['127.0.0.1:9'] } })).rejects.toThrow(
    'not available',
  );
});
