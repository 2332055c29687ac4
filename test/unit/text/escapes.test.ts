import { expect, test } from 'vitest';
import { matchesWildcard } from '../../../src/features/flashing/wildcard';
import { ErrorMarks } from '../../../src/record/error-marks';
import { parseEscapes, parseHex } from '../../../src/text/escapes';
import { compilePattern } from '../../../src/text/pattern';

test.each([
  ['\\x02QPW\\x03', '0251505703'],
  ['\\xFF', 'ff'],
  ['é\\u00e9', 'c3a9c3a9'],
  ['\\r\\n\\t\\0\\e\\\\n', '0d0a09001b5c6e'],
  ['\\033[A', '1b5b41'],
  ['\\x414', '4134'],
  ['\\01', '01'],
  ['\\12', '0a'],
  ['\\1\\377\\08\\1011', '01ff00384131'],
  ['\\ud83d\\ude00', 'f09f9880'],
  ['\\u0041\\uD83D\\uDE00\\u00420', '41f09f98804230'],
  ['\\U0001F600\\u{1f600}', 'f09f9880f09f9880'],
  ['\\"\\\'\\?', '22273f'],
])('the text %s is %s', (text, hex) => {
  expect(parseEscapes(text).toString('hex')).toBe(hex);
});

test.each(['\\x2', '\\q', 'end\\', '\\😀'])('the text %s is refused', (text) => {
  expect(() => parseEscapes(text)).toThrow('is not an escape');
});

test.each([
  ['\\400', 'more than a byte'],
  ['\\8', 'is not an escape'],
  ['\\ud83d!', '"\\ud83d" is half of a character'],
  ['\\ude00\\ud83d', '"\\ude00" is half of a character'],
  ['\\U00110000', 'Unicode ends'],
  ['\\u12', 'four hex digits'],
])('the text %s is refused with the cause', (text, cause) => {
  expect(() => parseEscapes(text)).toThrow(cause);
});

test.each([
  '0x1B,0x40',
  '1b 40',
  '1B40',
  '0x1b40',
  '\\x1b\\x40',
  ' 1b:40 ',
  '{ 0x1b, 0x40 }',
  '1Bh 40h',
  '1B-40',
  '$1B $40',
  '0x1B0x40',
])('the hex %s is two bytes', (text) => {
  expect([...parseHex(text)]).toEqual([0x1b, 0x40]);
});

test.each([
  ['1B4', 'odd number'],
  ['1G', '"1G" is not hex'],
  ['', 'Type bytes'],
  ['0x', 'is not hex'],
])('the hex "%s" is refused', (text, message) => {
  expect(() => parseHex(text)).toThrow(message);
});

test.each([
  ['Upload*', 'upload (esp32)', true],
  ['*upload*', 'PlatformIO: Upload and Monitor', true],
  ['Upload (uno)', 'Upload (uno)', true],
  ['Upload', 'Upload (uno)', false],
  ['a*a', 'a', false],
  ['a*b*c', 'acb', false],
])('"%s" against "%s" is %s', (pattern, name, expected) => {
  expect(matchesWildcard(pattern, name)).toBe(expected);
});

test.each([
  ['(', 'not a regular expression'],
  ['(?=a)', 'Lookaround'],
  ['(a|b){900}', 'too large'],
])('the pattern %s is refused', (pattern, message) => {
  expect(() => compilePattern(pattern)).toThrow(message);
});

test('PARMRK marks are read the same however they are split', () => {
  const bytes = [0x41, 0xff, 0, 0, 0xff, 0xff, 0xff, 0, 0x7a, 0x42];
  for (const size of [1, 2, 3, bytes.length]) {
    const marks = new ErrorMarks();
    const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
      Uint8Array.from(bytes.slice(index * size, (index + 1) * size)),
    );
    const text = pieces
      .flatMap((piece) => marks.split(piece))
      .map((part) => ('label' in part ? `<${part.label}>` : Buffer.from(part).toString('latin1')));
    expect(text.join('')).toBe('A<BREAK>\xff<damaged 7A>B');
  }
});
