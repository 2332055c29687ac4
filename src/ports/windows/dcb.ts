import { withChange, type FieldName, type Termios, type TermiosChange } from '../../termios';
import { allFieldsBut, UNPROCESSED } from '../fixed-attributes';
import type { Inabilities, OutputLines } from '../port';
import { DCB_BITS, DCB_BITS_OFFSET, STRUCTS, WIN } from './headers';

const { DCB } = STRUCTS;
/** They fit the smallest buffer in common use, 4096 bytes. Some drivers report limits that they then refuse. */
const FLOW_LIMITS = { xon: 2048, xoff: 512 };

/** The fields that a DCB holds, in the groups that a driver takes or refuses together. */
export const DCB_FIELDS: readonly (readonly FieldName[])[] = [
  ['ospeed'],
  ['csize', 'parenb', 'parodd', 'cmspar', 'cstopb'],
  ['crtscts'],
  ['ixon', 'ixoff', 'start', 'stop'],
];

export const DCB_LACKS: Inabilities['fields'] = {
  ...allFieldsBut(DCB_FIELDS.flat(), 'A Windows COM port has no line discipline. Set this on the pane instead.'),
  ispeed: 'A Windows COM port has one speed for both directions.',
  hupcl: 'On Windows the driver decides what DTR and RTS do at close.',
  clocal: 'Windows never hangs up when the carrier is lost.',
  cread: 'Windows cannot switch the receiver off.',
  ixany: 'Windows restarts output only on the START character.',
  ...Object.fromEntries(
    ['ignbrk', 'brkint', 'ignpar', 'parmrk', 'inpck'].map((name) => [
      name,
      'Windows does not mark breaks and damaged bytes in the data. They show in the error counts.',
    ]),
  ),
};

export function emptyDcb(): Buffer {
  const dcb = Buffer.alloc(DCB.size);
  dcb.writeUInt32LE(DCB.size, DCB.DCBlength);
  return dcb;
}

export function decodeDcb(dcb: Buffer): Termios {
  const isSet = (name: keyof typeof DCB_BITS) => (dcb.readUInt32LE(DCB_BITS_OFFSET) & DCB_BITS[name]) !== 0;
  const parity = dcb.readUInt8(DCB.Parity);
  return withChange(UNPROCESSED, {
    ospeed: dcb.readUInt32LE(DCB.BaudRate),
    // A USB board that has never been configured can report 0.
    csize: dcb.readUInt8(DCB.ByteSize) || 8,
    parenb: parity !== WIN.NOPARITY,
    parodd: parity === WIN.ODDPARITY || parity === WIN.MARKPARITY,
    cmspar: parity === WIN.MARKPARITY || parity === WIN.SPACEPARITY,
    cstopb: dcb.readUInt8(DCB.StopBits) !== WIN.ONESTOPBIT,
    crtscts: isSet('fOutxCtsFlow'),
    ixon: isSet('fOutX'),
    ixoff: isSet('fInX'),
    start: dcb.readUInt8(DCB.XonChar),
    stop: dcb.readUInt8(DCB.XoffChar),
  });
}

/** Every SetCommState drives DTR and RTS anew, so it must be told where they are. */
export function encodeDcb(change: TermiosChange, onto: Buffer, lines: Required<OutputLines>): Buffer {
  const before = decodeDcb(onto);
  const wanted = withChange(before, change);
  const dcb = Buffer.from(onto);
  dcb.writeUInt32LE(wanted.ospeed, DCB.BaudRate);
  dcb.writeUInt8(wanted.csize, DCB.ByteSize);
  dcb.writeUInt8(parityCode(wanted), DCB.Parity);
  // With five data bits a UART makes one and a half of two stop bits, and Windows insists on being told so.
  const longStop = wanted.csize === 5 ? WIN.ONE5STOPBITS : WIN.TWOSTOPBITS;
  dcb.writeUInt8(wanted.cstopb ? longStop : WIN.ONESTOPBIT, DCB.StopBits);
  dcb.writeUInt16LE(FLOW_LIMITS.xon, DCB.XonLim);
  dcb.writeUInt16LE(FLOW_LIMITS.xoff, DCB.XoffLim);

  // SetCommState fails if these two are equal, which is how some drivers start out. Neither can be disabled.
  const usable = [wanted, before, UNPROCESSED].find(
    ({ start, stop }) => start !== null && stop !== null && start !== stop,
  );
  dcb.writeUInt8(usable?.start ?? 0, DCB.XonChar);
  dcb.writeUInt8(usable?.stop ?? 0, DCB.XoffChar);

  const rtsLevel = lines.rts ? WIN.RTS_CONTROL_ENABLE : WIN.RTS_CONTROL_DISABLE;
  writeBits(dcb, {
    fBinary: true,
    fParity: wanted.parenb,
    fOutxCtsFlow: wanted.crtscts,
    fOutX: wanted.ixon,
    fInX: wanted.ixoff,
    fTXContinueOnXoff: true,
    fDtrControl: lines.dtr ? WIN.DTR_CONTROL_ENABLE : WIN.DTR_CONTROL_DISABLE,
    fRtsControl: wanted.crtscts ? WIN.RTS_CONTROL_HANDSHAKE : rtsLevel,
    // Left on by an earlier program, these would hold, drop or alter bytes, with nothing in termios to show it.
    fOutxDsrFlow: false,
    fDsrSensitivity: false,
    fErrorChar: false,
    fNull: false,
    fAbortOnError: false,
  });
  return dcb;
}

function parityCode({ parenb, parodd, cmspar }: Termios): number {
  if (!parenb) return WIN.NOPARITY;
  if (cmspar) return parodd ? WIN.MARKPARITY : WIN.SPACEPARITY;
  return parodd ? WIN.ODDPARITY : WIN.EVENPARITY;
}

function writeBits(dcb: Buffer, values: Record<keyof typeof DCB_BITS, number | boolean>): void {
  let bits = dcb.readInt32LE(DCB_BITS_OFFSET);
  for (const [name, mask] of Object.entries(DCB_BITS)) {
    const lowestBit = mask & -mask;
    bits = (bits & ~mask) | (Number(values[name as keyof typeof DCB_BITS]) * lowestBit);
  }
  dcb.writeInt32LE(bits, DCB_BITS_OFFSET);
}
