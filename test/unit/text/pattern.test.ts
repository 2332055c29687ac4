import fc from 'fast-check';
import { RE2JS } from 're2js';
import { expect, test } from 'vitest';
import { compilePattern } from '../../../src/text/pattern';

const PARTS = String.raw`a b E é 😀 - 1 . \. \- \d \w \s \S \W \b ^ $ | ( (?: ) )? * + ? {2} {1,2} {2,} [a-c] [^a] [\d-] [[:alpha:]] \pL (?i) +? ]`;
const source = fc.array(fc.constantFrom(...PARTS.split(' '), ' '), { minLength: 1, maxLength: 6 });
const line = fc.array(fc.constantFrom(...'aAbeEéÉ😀-1. \t\u00a0\u2028'), { maxLength: 10 });

test('the quick engine finds what RE2 does, wherever it is used', () => {
  let quick = 0;
  fc.assert(
    fc.property(source, line, (parts, characters) => {
      const [written, text] = [parts.join(''), characters.join('')];
      let pattern;
      try {
        pattern = compilePattern(written);
      } catch {
        return;
      }
      if (!pattern.isQuickOn(text)) return;
      quick++;
      const re2 = RE2JS.compile(written, written.includes('E') ? 0 : RE2JS.CASE_INSENSITIVE);
      const [spans, found] = [[] as number[], [] as number[]];
      pattern.addSpans(text, found);
      for (const matcher = re2.matcher(text); matcher.find();)
        if (matcher.end() > matcher.start()) spans.push(matcher.start(), matcher.end());
      expect([pattern.test(text), found]).toEqual([re2.test(text), spans]);
    }),
    { seed: 12, numRuns: 20_000 },
  );
  expect(quick).toBeGreaterThan(5000);
});

test.each([
  ['error|fail(ed|ure)?', 4096, true],
  ['^E .*timeout', 500, true],
  ['^E .*timeout', 4096, false],
  ['a*a*a*a*b', 80, false],
  ['(a+)+$', 1, false],
  ['(a|a)*b', 1, false],
  ['(a|a)'.repeat(30), 1, false],
  ['a?'.repeat(30), 1, false],
])('%s on %i characters is left to the quick engine: %s', (written, length, isQuick) => {
  expect(compilePattern(written).isQuickOn('a'.repeat(length))).toBe(isQuick);
});
