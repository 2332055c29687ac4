import { expect, test } from 'vitest';
import { judge, nothingHolds } from '../../../src/base/apply-result';
import { applyStty, parseStty, PTY_DEFAULTS } from '../../../src/termios';

function outcome(asked, actual, realSpeed?) {
  const result = judge(parseStty(asked), applyStty(PTY_DEFAULTS, actual), realSpeed);
  return { refused: result.refused, warnings: result.warnings, isError: nothingHolds(parseStty(asked), result) };
}

test('a speed that the driver rounds within 2% holds, and is reported', () => {
  expect(outcome('74880', '74883')).toEqual({
    refused: [],
    warnings: [expect.stringContaining('rounded 74880 baud to 74883')],
    isError: false,
  });
});

test('a speed that stays as it was is an error', () => {
  expect(outcome('250000', '9600')).toEqual({
    refused: ['250000'],
    warnings: ['The driver refused: asked 250000 baud, actual 9600.'],
    isError: true,
  });
});

test('a clock that is more than 2% off is a warning', () => {
  expect(outcome('74880', '74880', 57600).warnings).toEqual([expect.stringContaining('gives 57600, 23% off')]);
  expect(outcome('56500', '56500', 57600).warnings).toEqual([]);
});
