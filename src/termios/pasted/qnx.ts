import { takesValue } from '../vocabulary';

export const QNX_SIGN = /\bName: +\/dev\/|(?<!\S)(?:\+(?:edit|raw|[io]hflow)\b|intr=\^\S(?!\S)|par=[a-z]+ |stopb=\d)/;

const HEADER = /\b(?:Name|Type): +\S+|\bOpens: +\d+(?: \(..\))?|\bSigint Grp: \d+, Sighup pid: \d+/g;

// prettier-ignore
const SPELLINGS: ReadonlyMap<string, string> = new Map(Object.entries({
  '+edit': 'icanon', '+raw': '-icanon',
  '+isflow': 'ixoff', '-isflow': '-ixoff',
  '+osflow': 'ixon', '-osflow': '-ixon',
  '+parstk': 'cmspar', '-parstk': '-cmspar',
  'par=none': '-parenb',
  'par=even': 'parenb -parodd -cmspar', 'par=odd': 'parenb parodd -cmspar',
  'par=space': 'parenb -parodd cmspar', 'par=mark': 'parenb parodd cmspar',
  'stopb=1': '-cstopb', 'stopb=2': 'cstopb',
}));

/** Rewrites QNX's listing as other systems would print it. Words without a counterpart stay. */
export function fromQnx(text: string): string {
  // `crtscts` is both directions, so one of them alone has no counterpart.
  const joined = text.replace(HEADER, '').replace(/([+-])ihflow\s+\1ohflow/g, '$1crtscts');
  return joined.replace(/\S+/g, (word) => SPELLINGS.get(word) ?? fromAssignment(word) ?? word.replace(/^\+/, ''));
}

function fromAssignment(word: string): string | undefined {
  const [, name = '', value = ''] = /^(\w+)=(.+)$/.exec(word) ?? [];
  if (name === 'bits') return `cs${value}`;
  if (name === 'baud') return `speed ${value} baud;`;
  if (name === 'ispeed' || name === 'ospeed') return `${name} ${value} baud;`;
  // Counts and printable characters are two hex digits.
  return takesValue(name) && /^[\da-f]{2}$/i.test(value) ? `${name} = 0x${value};` : undefined;
}
