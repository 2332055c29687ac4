import { listingWords, looksListed } from './listing';

/** `user@host:~$ stty -a`, copied along with its output. */
const PRINTING_COMMAND = /^.{0,200}?\bstty\b.{0,200}?\s(?:-[age]|--all|--save|all)\b.*\n(?=\s*\S)/;
const COMMAND_NAME = /^(?:[$#%]\s+)?(?:sudo\s+)?(?:busybox\s+|(?:\/usr)?\/bin\/)?stty(?=\s|$)/m;
const COMMENT = /^# .*/gm;
const DEVICE_OPTION = /(?<!\S)(?:(?:-[Ff]|--file)\s+|--file=|(?:-[Ff]|<\s*)(?=\/))(?:'[^']*'|"[^"]*"|\\.|[^\s'"\\])+/g;

/** A quote groups nothing longer than one space, because a lone quote is a valid control character. */
const WORD = /(?:' '|" ")(?!\S)|\S+/g;

function unquote(word: string): string {
  return /^(['"])(.*)\1$/.exec(word)?.[2] ?? /^\\(.+)$/.exec(word)?.[1] ?? word;
}

/** Splits typed or pasted text into stty's arguments, without the command and the device around them. */
export function splitWords(text: string): string[] {
  const settings = text
    .replace(/\r\n?/g, '\n')
    .trim()
    .replace(PRINTING_COMMAND, '')
    .replace(COMMAND_NAME, '')
    .replace(DEVICE_OPTION, '')
    .replace(COMMENT, '');
  return looksListed(settings) ? listingWords(settings) : (settings.match(WORD) ?? []).map(unquote);
}
