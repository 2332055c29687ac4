import { parse } from 'jsonc-parser';
import { expect, test } from 'vitest';
import { editToSet } from '../../../src/profiles';

function saved(source) {
  const { offset, length, text } = editToSet(source, ['serialTty.profiles', 'new'], { demo: true }, 'settings.json');
  return { length, result: source.slice(0, offset) + text + source.slice(offset + length) };
}

test.each([
  '',
  '// only a comment',
  '{}',
  '{ // note\n}',
  '{"a":1}',
  '{\r\n\t"a": 1, // why\r\n}\r\n',
  '{\n  "serialTty.profiles": {}\n}',
  '{ "serialTty.profiles": { /* mine */ "old": {"demo":true} } }',
])('adding a profile to %j removes nothing', (source) => {
  const { length, result } = saved(source);
  const [errors, before] = [[], parse(source) ?? {}];
  expect(parse(result, errors, { allowTrailingComma: true })).toEqual({
    ...before,
    'serialTty.profiles': { ...before['serialTty.profiles'], new: { demo: true } },
  });
  expect([length, errors]).toEqual([0, []]);
});

test("it follows the file's indentation and line ends", () => {
  expect(saved('{\r\n\t"a": 1\r\n}').result).toBe(
    '{\r\n\t"serialTty.profiles": {\r\n\t\t"new": {\r\n\t\t\t"demo": true\r\n\t\t}\r\n\t},\r\n\t"a": 1\r\n}',
  );
});

test('a profile of that name is replaced', () => {
  expect(parse(saved('{"serialTty.profiles": {"new": {"device": "x"}}}').result)).toEqual({
    'serialTty.profiles': { new: { demo: true } },
  });
});

test.each([
  ['{\n"a": 1\n"b": 2}', 'syntax error on line 3'],
  ['{"serialTty.profiles": []}', 'is not an object'],
])('%j is refused', (source, message) => {
  expect(() => saved(source)).toThrow(message);
});
