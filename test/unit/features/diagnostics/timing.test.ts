import { expect, test } from 'vitest';
import { describeTiming } from '../../../../src/features/diagnostics/check/loopback';

test.each([
  [410, 420, undefined],
  [2, 5, 'faster than the speed'],
  [30, 410, 'reports too early'],
  [900, 410, 'slower than the speed'],
  [410, 900, 'slower than the speed'],
])('400 ms of bytes, drained after %d ms and back after %d ms: %s', (drained, back, remark) => {
  expect(describeTiming(400, drained, back)).toEqual(remark && expect.stringContaining(remark));
});
