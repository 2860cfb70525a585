import { expect, test } from 'vitest';
import { duration, percent, score, signedBytes } from '../../dashboard/format.js';
import { bucketTimes } from '../../dashboard/live/buckets.js';

test('rounding never misleads', () => {
  expect([0.99999, 1, 0.29, null].map(percent)).toEqual(['99.9%', '100%', '29%', '–']);
  expect([-0.001, 1.239, -2].map(score)).toEqual(['0.00', '+1.24', '−2.00']);
  expect([0, 999, -1500, 999_999].map(signedBytes)).toEqual([
    '0 B',
    '+999 B',
    '−1.50 kB',
    '+1.00 MB',
  ]);
  expect([0.44, 1, 90, 7200, 864_000].map(duration)).toEqual([
    '0.4 s',
    '1 s',
    '1.5 min',
    '2 h',
    '10 days',
  ]);
});

test('a chart covers empty buckets, but only between known ones up to the present', () => {
  const range = { end: 630, span: 300, step: 60 };
  expect(bucketTimes([0, 420, 540, 6000], range)).toEqual([420, 480, 540]);
  expect(bucketTimes([0], range)).toEqual([]);
  expect(bucketTimes([6000], range)).toEqual([]);
});
