import { characterName, hexByte } from './characters';
import { fieldInfo, FIELDS, type Group } from './fields';
import { summarize } from './line';
import { isClassicSpeed, LINUX_LACKS, LINUX_SLOTS } from './linux';
import type { Termios } from './termios';
import { wrap } from './words';

const WIDTH = 72;

function constantsOf(termios: Termios, group: Group): string[] {
  const fields = FIELDS.filter((field) => field.group === group && !LINUX_LACKS.includes(field.name));
  return fields
    .filter(({ name }) => termios[name])
    .map((field) => (field.kind === 'mask' ? `${field.prefix.toUpperCase()}${termios[field.name]}` : field.constant));
}

function speedConstants({ ispeed, ospeed }: Termios): string[] {
  const code = (speed: number) => (isClassicSpeed(speed) ? `B${speed}` : 'BOTHER');
  return ispeed === 0 ? [code(ospeed)] : [code(ospeed), `(${code(ispeed)} << IBSHIFT)`];
}

function flagStatement(member: string, constants: string[]): string {
  const [first = '0', ...others] = constants;
  const lines = wrap([first, ...others.map((constant) => `| ${constant}`)], WIDTH);
  return `tio.${member} = ${lines.join('\n        ')};`;
}

function slotStatement(termios: Termios, name: (typeof LINUX_SLOTS)[number]): string {
  // The kernel's header spells VSWTCH without its last letter.
  const slot = `tio.c_cc[${name === 'swtch' ? 'VSWTC' : fieldInfo(name).constant}]`;
  if (name === 'min' || name === 'time') return `${slot} = ${termios[name]};`;
  const byte = termios[name];
  return `${slot} = ${byte === null ? 0 : hexByte(byte)}; /* ${characterName(byte)} */`;
}

/** A C function for Linux. It uses termios2, which takes any speed with any C library. */
export function toC(termios: Termios): string {
  const body = [
    flagStatement('c_cflag', [...speedConstants(termios), ...constantsOf(termios, 'control')]),
    flagStatement('c_iflag', constantsOf(termios, 'input')),
    flagStatement('c_oflag', constantsOf(termios, 'output')),
    flagStatement('c_lflag', constantsOf(termios, 'local')),
    `tio.c_ispeed = ${termios.ispeed};`,
    `tio.c_ospeed = ${termios.ospeed};`,
    ...LINUX_SLOTS.map((name) => slotStatement(termios, name)),
  ];
  return `#include <asm/termbits.h> /* Linux only. It takes the place of <termios.h>. */
#include <sys/ioctl.h>

/* ${summarize(termios)}. Returns 0, or -1 with errno set. */
int configure_port(int fd)
{
    struct termios2 tio;
    if (ioctl(fd, TCGETS2, &tio) == -1)
        return -1;

${body.map((statement) => `    ${statement}`).join('\n')}

    return ioctl(fd, TCSETS2, &tio);
}
`;
}
