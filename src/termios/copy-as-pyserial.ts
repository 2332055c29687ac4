import { inputSpeed, parityOf } from './line';
import type { Termios } from './termios';

const BYTE_SIZES = ['FIVEBITS', 'SIXBITS', 'SEVENBITS', 'EIGHTBITS'];
const PARITIES = { N: 'NONE', E: 'EVEN', O: 'ODD', M: 'MARK', S: 'SPACE' };

const pythonBoolean = (value: boolean) => (value ? 'True' : 'False');

/** Python that opens the port with this speed, frame and flow control. pyserial makes everything else raw. */
export function toPyserial(termios: Termios, path: string): string {
  const { ispeed, ospeed, ixon, ixoff } = termios;
  const speedNote = inputSpeed(termios) === ospeed ? '' : `  # pyserial cannot receive at another speed (${ispeed})`;
  const flowNote = ixon === ixoff ? '' : `  # pyserial sets both directions, not ${ixon ? 'ixon' : 'ixoff'} alone`;
  // Every escape that JSON writes in a string means the same in Python.
  return `import serial

port = serial.Serial(
    ${JSON.stringify(path)},
    baudrate=${ospeed},${speedNote}
    bytesize=serial.${BYTE_SIZES[termios.csize - 5] ?? 'EIGHTBITS'},
    parity=serial.PARITY_${PARITIES[parityOf(termios)]},
    stopbits=serial.STOPBITS_${termios.cstopb ? 'TWO' : 'ONE'},
    xonxoff=${pythonBoolean(ixon || ixoff)},${flowNote}
    rtscts=${pythonBoolean(termios.crtscts)},
)
`;
}
