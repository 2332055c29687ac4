import { describe, expect, test } from 'vitest';
import { connect, shownFor } from '../../support/session';

describe.each(['character', 'line'])('received bytes, in %s mode', (mode) => {
  test.each([
    ['characters split across reads', [...Buffer.from('ã€通😀')].map((byte) => [byte]), 'ã€通😀'],
    ['bytes that are not UTF-8', [[0xff, 0xfe, 0x80, 0xc3], 'ok'], '\ufffd\ufffd\ufffd\ufffdok'],
    ['a prompt with no newline', ['login: '], 'login: '],
    ['a progress line', ['10%\r20%\r', '\n'], '20%'],
    ['a bare newline', ['a\nb'], 'a\nb'],
    ['CR and LF in separate reads', ['a\r', '\nb'], 'a\nb'],
  ])('%s', async (_, pieces, expected) => {
    expect(await shownFor(pieces, { mode })).toBe(expected);
  });
});

test('with PARMRK, a true FF is shown once', async () => {
  expect(await shownFor([[0x61, 0xff, 0x62]], { port: 'parmrk' })).toBe('a\ufffdb');
});

describe('typing', () => {
  test.each([
    ['character mode sends every key, ^C and ^S too', {}, 'a\x03\x13\x7f\r', 'a\x03\x13\x7f\r'],
    ['line mode edits first', { mode: 'line' }, 'junk\x15one tw\x17twp\x7fo\r', 'one two\n'],
    ['line mode edits inside the line', { mode: 'line' }, 'bc\x1b[Ha\x1b[Fd\r', 'abcd\n'],
    ['a signal sends a device the character itself', { mode: 'line' }, 'dropped\x03\x1c\x1a', '\x03\x1c\x1a'],
    ['EOF on an empty line sends the character', { mode: 'line' }, 'ab\x04\x04', 'ab\x04'],
    ['crlf in line mode', { mode: 'line', lineEnding: 'crlf' }, 'AT\r', 'AT\r\n'],
    ['a quoted newline is not a line ending', { mode: 'line', lineEnding: 'cr' }, 'a\x16\nb\r', 'a\nb\r'],
    ['no line ending', { mode: 'line', lineEnding: 'none' }, 'a\r\rb\r', 'ab'],
    ['lf in character mode', { lineEnding: 'lf' }, 'a\rb\r', 'a\nb\n'],
    ['crlf with icrnl', { lineEnding: 'crlf', pane: 'icrnl' }, 'a\r', 'a\r\n'],
  ])('%s', async (_, profile, keys, expected) => {
    const { far, type, session } = await connect(profile);
    type(keys);
    await session.by('person').write(Buffer.from('$'));
    expect(await far.receiveLike(`${expected}$`)).toBe(`${expected}$`);
  });

  test('a paste that does not fit in the line is reported once, and with its count when it is sent', async () => {
    const { far, type, shows, screen } = await connect({ mode: 'line' });
    type('x'.repeat(6000));
    await shows('The line is full');
    type('y');
    type('\r');
    await shows('The line was cut: 1,906 bytes did not fit');
    type(`${'z'.repeat(4095)}\r${'é'.repeat(2050)}\r`);
    await shows('The line was cut: 6 bytes did not fit');
    expect(screen().match(/The line \w+/g)).toEqual(['The line is', 'The line was', 'The line was']);
    const sent = `${'x'.repeat(4095)}\n${'z'.repeat(4095)}\n${'é'.repeat(2047)}\n`;
    expect(await far.receiveLike(sent)).toBe(sent);
  });

  test('^T prints the port, its settings and the counters', async () => {
    const { far, type, shows } = await connect({ mode: 'line', baudRate: 9600 });
    await far.send('12345\n');
    await shows('12345');
    type('\x14');
    await shows(`${far.path}: 9600 8N1, 6 bytes received, 0 sent`);
  });

  test("the terminal's answer to a device's query goes straight back, in line mode too", async () => {
    const { far, screen } = await connect({ mode: 'line' });
    await far.send('\x1b[5n');
    expect(await far.receiveLike('\x1b[0n')).toBe('\x1b[0n');
    await far.send('\x1b[6n');
    expect(await far.receiveLike('\x1b[2;1R')).toBe('\x1b[2;1R');
    expect(screen()).not.toContain('^[');
  });
});
