import { describe, expect, test } from 'vitest';
import { FLAGS, parseStty } from '../../../src/termios';
import { connect } from '../../support/session';
import { until } from '../../support/until.mjs';

const XOFF = '\x13';
const XON = '\x11';

async function connectToApply(profile = {}) {
  const opened = await connect(profile);
  const apply = (words, options = {}, layer: 'port' | 'pane' = 'port') =>
    opened.session.by('person').setAttributes(layer, parseStty(words), options);
  const theWait = () => until('a wait', () => opened.session.waits.all[0]);
  return { ...opened, apply, theWait };
}

/** The device has sent XOFF, and five bytes wait behind it. */
async function connectHeld() {
  const opened = await connectToApply({ flow: 'xonxoff' });
  await opened.far.send(`${XOFF}held`);
  await opened.shows('held');
  const written = opened.session.by('person').write(Buffer.from('early'));
  written.catch(() => {});
  return { ...opened, written };
}

describe('tcsetattr on the port', () => {
  test('reads back any rate, and a standard one after it', async () => {
    const { apply, far } = await connectToApply();
    for (const ospeed of [31250, 74880, 250000, 9600]) {
      expect(await apply(String(ospeed))).toMatchObject({ actual: { ospeed, ispeed: 0 }, refused: [], warnings: [] });
    }
    expect(far.stty('speed')).toBe('9600');
  });

  test('split speeds, input speed 0, and B0 and back', async () => {
    const { apply, session, far } = await connectToApply();
    expect((await apply('ispeed 1200 ospeed 75')).actual).toMatchObject({ ispeed: 1200, ospeed: 75 });
    expect((await apply('ispeed 0')).actual).toMatchObject({ ispeed: 0, ospeed: 75 });
    await apply('0');
    expect([far.stty('speed'), session.condition]).toEqual(['0', '8N1, hung up']);
    await apply('9600');
    await session.by('person').write(Buffer.from('back'));
    expect(await far.receiveLike('back')).toBe('back');
  });

  test("changes only the named fields: another program's survive", async () => {
    const { apply, far } = await connectToApply();
    far.stty('igncr', 'kill', '@', 'cr2');
    await apply('9600 cstopb');
    expect(far.flags()).toEqual(expect.arrayContaining(['9600', 'cstopb', 'igncr', '@', 'cr2']));
  });

  test('reports a partial success field by field', async () => {
    const { apply } = await connectToApply();
    expect(await apply('9600 cs7 parenb')).toMatchObject({
      actual: { ospeed: 9600, csize: 8 },
      refused: ['parenb', 'cs7'],
      refusals: [
        { field: 'parenb', asked: 'parenb', actual: '-parenb' },
        { field: 'csize', asked: 'cs7', actual: 'cs8' },
      ],
      warnings: ['The driver refused: asked 7E1, actual 8N1.'],
    });
  });

  test('fails when nothing holds', async () => {
    const { apply } = await connectToApply();
    await expect(apply('cs7 parenb')).rejects.toMatchObject({
      code: 'EINVAL',
      message: expect.stringContaining('asked 7E1, actual 8N1'),
    });
    await expect(apply('status ^T')).rejects.toThrow(`Linux has no such setting`);
    await expect(apply('9600', { when: 'LATER' })).rejects.toThrow('"LATER" is not a way to apply');
  });

  test.each(['port', 'pane'] as const)('soft leaves speeds and control flags alone on the %s', async (layer) => {
    const { apply, session } = await connectToApply();
    const before = await session.getAttributes(layer);
    expect(await apply('300 cstopb cs7 igncr', { soft: true }, layer)).toMatchObject({
      actual: { ...before, igncr: true },
      refused: [],
    });
  });

  test('applies in the order of the calls, whatever their `when`', async () => {
    const { apply, far } = await connectToApply();
    const results = await Promise.all([
      apply('300', { when: 'TCSADRAIN' }),
      apply('600'),
      apply('1200', { when: 'TCSAFLUSH' }),
      apply('2400'),
    ]);
    expect(results.map(({ actual }) => actual.ospeed)).toEqual([300, 600, 1200, 2400]);
    expect(far.stty('speed')).toBe('2400');
  });

  test('TCSAFLUSH discards unread input, and TCSADRAIN keeps it', async () => {
    for (const [when, expected] of [
      ['TCSAFLUSH', 'next'],
      ['TCSADRAIN', 'halfnext'],
    ] as const) {
      const { apply, far, shows, received } = await connectToApply({ port: 'icanon echo' });
      await far.send('half');
      await far.receiveLike('half');
      await apply('-icanon', { when });
      await far.send('next');
      await shows('next');
      expect(String(received())).toBe(expected);
    }
  });

  test.each([
    ...FLAGS.filter((flag) => !['parenb', 'cread'].includes(flag)),
    'min 0',
    'min 0 time 5',
    '-clocal',
    'icanon echo',
  ])('%s does not wedge the session', async (words) => {
    const { apply, far, session, received } = await connectToApply();
    await apply(words);
    await far.send('\x04one\n');
    await until('the data', () => String(received()).includes('one'));
    await session.by('person').write(Buffer.from('two'));
    let sent = '';
    await until('the answer', () => (sent += String(far.take())).includes('two'));
    expect(session.state).toBe('connected');
  });
});

describe('a drain while output is held', () => {
  test('stays pending, shows what is left, and keeps later writes behind it', async () => {
    const { apply, far, session, theWait } = await connectHeld();
    const applied = apply('opost olcuc', { when: 'TCSADRAIN' });
    const later = session.by('person').write(Buffer.from('later'));
    expect((await theWait()).bytesLeft()).toBe(5);
    await until('the lamp', async () => (await session.status()).sendingHeld);
    expect(far.flags()).toContain('-olcuc');

    await far.send(XON);
    await Promise.all([applied, later]);
    expect(await far.receiveLike('earlyLATER')).toBe('earlyLATER');
    expect(await session.status()).toMatchObject({ sendingHeld: false, unsentBytes: 0 });
    expect(session.waits.all).toEqual([]);
  });

  test('can be cancelled, which changes nothing and loses nothing', async () => {
    const { apply, far, session, theWait } = await connectHeld();
    const controller = new AbortController();
    const applied = apply('9600', { when: 'TCSAFLUSH', signal: controller.signal });
    const later = session.by('person').write(Buffer.from('later'));
    await theWait();
    controller.abort();
    await expect(applied).rejects.toMatchObject({ name: 'AbortError' });
    await far.send(XON);
    await later;
    expect([await far.receiveLike('earlylater'), far.stty('speed')]).toEqual(['earlylater', '115200']);
  });

  test('can be forced', async () => {
    const { apply, far, theWait } = await connectHeld();
    const applied = apply('9600', { when: 'TCSADRAIN' });
    (await theWait()).force();
    expect((await applied).actual.ospeed).toBe(9600);
    await far.send(XON);
    expect(await far.receiveLike('early')).toBe('early');
  });

  test('is overtaken by TCSANOW, whose fields it then leaves alone', async () => {
    const { apply, far, theWait } = await connectHeld();
    const drained = apply('9600 cstopb', { when: 'TCSADRAIN' });
    await theWait();
    await apply('19200 -ixon');
    expect(await drained).toMatchObject({ actual: { ospeed: 19200, cstopb: true }, refused: [] });
    expect(await far.receiveLike('early')).toBe('early');
  });

  test('ends when the output is flushed', async () => {
    const { session, theWait, written } = await connectHeld();
    const drained = session.by('person').drain();
    await theWait();
    await session.by('person').flush('port', 'TCOFLUSH');
    await drained;
    await expect(written).rejects.toThrow('the output was flushed');
  });

  test.each([
    ['unplug', ({ far }) => far.close(), /Lost|unplugged/],
    ['close', ({ session }) => session.close(), /session was closed/],
    ['release', ({ session }) => session.by('person').release(), /port was released/],
  ])('ends cleanly on %s', async (_, end, message) => {
    const opened = await connectHeld();
    const applied = expect(opened.apply('9600', { when: 'TCSADRAIN' })).rejects.toThrow(message);
    await opened.theWait();
    await end(opened);
    await applied;
    expect(opened.session.waits.all).toEqual([]);
  });

  test('the send queue is bounded', async () => {
    const { session } = await connectHeld();
    await expect(session.by('person').write(Buffer.alloc(17_000_000))).rejects.toThrow('The send queue is full');
  });
});

test('tcflow sends XOFF and XON, and suspends and resumes', async () => {
  const { session, far } = await connect();
  await session.by('person').flow('port', 'TCIOFF');
  await session.by('person').flow('port', 'TCION');
  expect(await far.receiveLike(XOFF + XON)).toBe(XOFF + XON);
  await session.by('person').flow('port', 'TCOOFF');
  const written = session.by('person').write(Buffer.from('x'));
  expect(await session.status()).toMatchObject({ sendingHeld: true, unsentBytes: 1 });
  await session.by('person').flow('port', 'TCOON');
  await written;
  expect(await far.receiveLike('x')).toBe('x');
});

describe('tcsetattr on the pane, with output held by ^S', () => {
  async function holdOutput() {
    const opened = await connectToApply({ mode: 'line' });
    opened.type('typed\x13');
    await opened.far.send('before\n');
    await until('held output', () => opened.session.pane.discipline.heldBytes > 0);
    return opened;
  }

  test('TCSAFLUSH waits for it, then discards the unsent line', async () => {
    const { apply, theWait, type, far, shows } = await holdOutput();
    const applied = apply('olcuc', { when: 'TCSAFLUSH' }, 'pane');
    expect((await theWait()).bytesLeft()).toBe(7);
    type(XON);
    await applied;
    await far.send('after\n');
    await shows('before\nAFTER');
    type('new\r');
    expect(await far.receiveLike('new\n')).toBe('new\n');
  });

  test('the wait can be cancelled, or forced', async () => {
    const { apply, theWait, session } = await holdOutput();
    const cancelled = apply('-echo', { when: 'TCSADRAIN' }, 'pane');
    (await theWait()).cancel();
    await expect(cancelled).rejects.toThrow('Nothing was changed');
    expect(session.pane.termios.echo).toBe(true);

    const forced = apply('-echo', { when: 'TCSADRAIN' }, 'pane');
    (await theWait()).force();
    expect((await forced).actual.echo).toBe(false);
    expect(session.pane.discipline.outputHeld).toBe(true);
  });
});
