import { FIELD_NAMES, type FieldName, type Termios, type TermiosChange } from './termios';
import { COMBINATIONS } from './vocabulary';
import { changeWords } from './words';

/** A set of fields, one bit for each. */
type FieldSet = bigint;

/** No combination touches the speeds, so the search leaves them out. */
const SEARCHED = FIELD_NAMES.filter((name) => name !== 'ispeed' && name !== 'ospeed');

const bitAt = (index: number) => 1n << BigInt(index);

function fieldsWhere(test: (name: FieldName) => boolean): FieldSet {
  return SEARCHED.reduce((set, name, index) => (test(name) ? set | bitAt(index) : set), 0n);
}

function sizeOf(set: FieldSet): number {
  let size = 0;
  for (let rest = set; rest !== 0n; rest &= rest - 1n) size++;
  return size;
}

/**
 * The fewest settings that take each field for which `isWrong` holds to its value in `to`, and leave the others right:
 * some combinations, then `rest`. A breadth-first search over the sets of fields that are still wrong.
 */
export function fewestSettings(
  to: Termios,
  isWrong: (name: FieldName) => boolean,
): { combinations: string[]; rest: TermiosChange } {
  const moves = [...COMBINATIONS].map(([word, change]) => ({
    word,
    fixes: fieldsWhere((name) => change[name] === to[name]),
    breaks: fieldsWhere((name) => name in change && change[name] !== to[name]),
  }));
  let best = { combinations: [] as string[], wrong: fieldsWhere(isWrong), cost: Infinity };
  // A Map is iterated in the order of insertion, so it serves as the queue too.
  const reached = new Map([[best.wrong, best.combinations]]);
  for (const [wrong, combinations] of reached) {
    const cost = combinations.length + sizeOf(wrong);
    if (cost < best.cost) best = { combinations, wrong, cost };
    if (combinations.length + 1 >= best.cost) continue;
    for (const { word, fixes, breaks } of moves) {
      const next = (wrong & ~fixes) | breaks;
      // A combination that fixes only one field is no better than that field's own word.
      if (!reached.has(next) && sizeOf(wrong & fixes) > 1) reached.set(next, [...combinations, word]);
    }
  }
  const rest = SEARCHED.filter((_, index) => best.wrong & bitAt(index)).map((name) => [name, to[name]] as const);
  return { combinations: best.combinations, rest: Object.fromEntries(rest) };
}

function speedChange(from: Termios, { ispeed, ospeed }: Termios): TermiosChange {
  if (from.ospeed === ospeed) return from.ispeed === ispeed ? {} : { ispeed };
  return ispeed === 0 || from.ispeed !== ispeed ? { ispeed, ospeed } : { ospeed };
}

/** The fewest stty settings that turn `from` into `to`. Empty when the two are equal. */
export function shortestWords(from: Termios, to: Termios): string {
  const { combinations, rest } = fewestSettings(to, (name) => from[name] !== to[name]);
  return [...changeWords(speedChange(from, to)), ...combinations, ...changeWords(rest)].join(' ');
}
