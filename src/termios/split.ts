import { DEVICE_OPTION, looksPrinted, readPrinted, type Words } from './pasted';

const COMMAND_NAME = /^(?:[^#\n]{0,200}[$#%>❯] +)?(?:sudo\s+)?(?:busybox\s+|(?:\/usr)?\/bin\/)?stty(?=\s|$)/m;
const COMMENT = /^# .*/gm;
/** Root's prompt looks like a comment, but has the command after it. */
const COMMENT_WITHOUT_COMMAND = /^# (?!(?:sudo |busybox |\S*\/)?stty\b).*/gm;

/** A quote groups nothing longer than one space, because a lone quote is a valid control character. */
const WORD = /(?:' '|" ")(?!\S)|\S+/g;

function unquote(word: string): string {
  return /^(['"])(.*)\1$/.exec(word)?.[2] ?? /^\\(.+)$/.exec(word)?.[1] ?? word;
}

/** Splits typed or pasted text into stty's arguments, without the command and the device around them. */
export function splitWords(text: string): Words {
  const plain = text
    .replace(/\r\n?/g, '\n')
    .replace(/\u00a0/g, ' ')
    .trim();
  const uncommented = plain.replace(COMMENT_WITHOUT_COMMAND, '');
  if (looksPrinted(uncommented)) return readPrinted(uncommented);
  const settings = plain.replace(COMMAND_NAME, '').replace(DEVICE_OPTION, '').replace(COMMENT, '');
  return { words: (settings.match(WORD) ?? []).map(unquote), leftOut: [] };
}
