import * as z from 'zod';
import { profilePart } from '../../profiles/part';
import { checkedText, fields, filledText } from '../../profiles/values';
import { parseEscapes, parseHex } from '../../text/escapes';

/** Has exactly one of these. */
export interface Macro {
  readonly text?: string;
  readonly hex?: string;
  readonly file?: string;
}

const escapedText = checkedText('text in quotes', parseEscapes);
const macro = z.union(
  [
    escapedText.transform((value) => ({ text: value, hex: undefined, file: undefined })),
    fields({
      text: escapedText,
      hex: checkedText('hex digits in quotes', parseHex),
      file: filledText('a path in quotes'),
    })
      .partial()
      .refine((given) => Object.keys(given).length === 1, 'Give exactly one of text, hex and file.'),
  ],
  { error: 'Expected text in quotes, or an object with text, hex or file.' },
);

const macroFields = {
  macros: z
    .record(z.string(), macro, { error: 'Expected an object in braces.' })
    .describe('Named things to send, exactly as written, with escapes such as `\\\\x02`.'),
};

export default profilePart(macroFields, ({ macros = {} }, expand): ReadonlyMap<string, Macro> => {
  const expanded = ([name, macro]: [string, Macro]) =>
    [name, macro.file === undefined ? macro : { file: expand(`macros.${name}`, macro.file) }] as const;
  return new Map(Object.entries(macros).map(expanded));
});
