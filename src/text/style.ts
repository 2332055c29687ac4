/** Colours and attributes, as the one SGR sequence that sets them from any state. Equal styles are equal strings. */
export type Style = string;
export const PLAIN: Style = '\x1b[0m';

/** Each slot holds at most one parameter: these set it, and those empty it. */
const SLOTS = [
  { sets: /^1$/, clears: [22] },
  { sets: /^2$/, clears: [22] },
  { sets: /^3$/, clears: [23] },
  { sets: /^(4(:[1-5])?|21)$/, clears: [24] },
  { sets: /^5$/, clears: [25] },
  { sets: /^7$/, clears: [27] },
  { sets: /^8$/, clears: [28] },
  { sets: /^9$/, clears: [29] },
  { sets: /^53$/, clears: [55] },
  { sets: /^([39][0-7]$|38[;:])/, clears: [39] },
  { sets: /^((4|10)[0-7]$|48[;:])/, clears: [49] },
  { sets: /^58[;:]/, clears: [59] },
];
/** An indexed or a direct colour is several parameters. */
const PARAMETER = /;0*([345]8;0*5;\d*|[345]8;0*2(?:;\d*){3}|[345]8;.*|[\d:]*)/g;
const IS_WHOLE = /^(?![345]8;(?!0*5;\d*$|0*2(;\d*){3}$))/;

/** A log uses a handful of styles, and a picture in true colour thousands. */
const MOST_REMEMBERED = 4096;
const remembered = new Map<Style, Map<string | number, Style>>();
let rememberedCount = 0;

/** Where the SGR sequence at `start` ends. If it is none, `start`. */
export function styleEnd(text: string, start: number): number {
  if (text[start + 1] !== '[') return start;
  for (let at = start + 2; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 0x30 || code > 0x3b) return code === 0x6d ? at + 1 : start;
  }
  return start;
}

/** The style after `ESC [ parameters m`, where the parameters are this part of the text. */
export function restyled(style: Style, text: string, start = 0, end = text.length): Style {
  if (end - start === 1 && text.charCodeAt(start) === 0x30) return PLAIN;
  // Short ones fit a number, which is quicker to look up than a new string.
  let key: number | string = 1;
  if (end - start > 7) key = text.slice(start, end);
  else for (let at = start; at < end; at++) key = (key << 4) | (text.charCodeAt(at) & 0xf);
  const known = remembered.get(style)?.get(key);
  if (known !== undefined) return known;
  if (++rememberedCount > MOST_REMEMBERED) {
    remembered.clear();
    rememberedCount = 0;
  }
  const result = compute(`${style.slice(2, -1)};${text.slice(start, end)}`);
  remembered.set(style, (remembered.get(style) ?? new Map<string | number, Style>()).set(key, result));
  return result;
}

function compute(parameters: string): Style {
  const slots: (string | undefined)[] = [];
  for (const [, parameter = ''] of `;${parameters}`.matchAll(PARAMETER)) {
    if (parameter === '') slots.length = 0;
    const code = parameter === '4:0' ? 24 : Number(parameter);
    SLOTS.forEach(({ sets, clears }, slot) => {
      if (sets.test(parameter) && IS_WHOLE.test(parameter)) slots[slot] = parameter;
      else if (clears.includes(code)) slots[slot] = undefined;
    });
  }
  return `\x1b[${['0', ...slots.filter(Boolean)].join(';')}m`;
}
