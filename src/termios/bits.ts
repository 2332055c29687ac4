import type { FlagName, MaskName, TermiosChange } from './termios';

export const FLAG_WORDS = ['iflag', 'oflag', 'cflag', 'lflag'] as const;
export type FlagWord = (typeof FLAG_WORDS)[number];

type BitField = FlagName | MaskName;

/** Where one system keeps each flag and mask. A mask's bits are adjacent, and count up from its lowest value. */
export type BitLayout = Record<FlagWord, Partial<Record<BitField, number>>>;

const MASK_MINIMUM: Partial<Record<BitField, number>> = {
  csize: 5,
  nldly: 0,
  crdly: 0,
  tabdly: 0,
  bsdly: 0,
  vtdly: 0,
  ffdly: 0,
} satisfies Record<MaskName, number>;

const lowestBit = (bits: number) => (bits & -bits) >>> 0;

function placesOf(layout: BitLayout) {
  return FLAG_WORDS.flatMap((word) =>
    Object.entries(layout[word]).map(([name, bits]) => ({ word, name: name as BitField, bits })),
  );
}

/** The result is unsigned, although JavaScript's bit operators are not. */
export function replaceBits(word: number, mask: number, bits: number): number {
  return ((word & ~mask) | (bits & mask)) >>> 0;
}

export function decodeBits(layout: BitLayout, words: Record<FlagWord, number>): TermiosChange {
  return Object.fromEntries(
    placesOf(layout).map(({ word, name, bits }) => {
      const held = ((words[word] & bits) >>> 0) / lowestBit(bits);
      const minimum = MASK_MINIMUM[name];
      return [name, minimum === undefined ? held !== 0 : minimum + held];
    }),
  );
}

export function encodeBits(
  layout: BitLayout,
  change: TermiosChange,
  { iflag, oflag, cflag, lflag }: Record<FlagWord, number>,
): Record<FlagWord, number> {
  const words = { iflag, oflag, cflag, lflag };
  for (const { word, name, bits } of placesOf(layout)) {
    const value = change[name];
    if (value === undefined) continue;
    // A flag can have several bits: on macOS, CRTSCTS is one for each direction.
    const wanted = value === true ? bits : (Number(value) - (MASK_MINIMUM[name] ?? 0)) * lowestBit(bits);
    words[word] = replaceBits(words[word], bits, wanted);
  }
  return words;
}
