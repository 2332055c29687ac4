import { errorMessage } from '../../ports';
import { checkedText, choice, filledText, text, wholeNumber } from '../../profiles/values';
import { sttyChange } from '../../profiles/schema';
import {
  bytesOfText,
  DEFAULT_TIMEOUT_MS,
  escapedBytes,
  RESET_PRESETS,
  type Action,
  type TtySession,
} from '../../session';
import { changeWords } from '../../termios';
import { oneLine } from '../../text/printable';
import { hexByte, hexBytes } from '../../text/sequences';
import { capture, checkEnding, present, untilQuiet, untilReadable } from './capture';
import { describeSession } from './port-tools';
import { sessionFor, tool } from './tool';

/** So that a confirmation can show every one. */
const MOST_BYTES = 2048;
const WITHOUT_EXPECT = { send: { timeout: 2000, quietMs: 300 }, read: { quietMs: 100 }, reset: { quietMs: 1500 } };

const session = text().optional();
const timeout = wholeNumber(0, 600_000).optional();
const expect = text().optional();

const where = ({ name, address }: TtySession) => `Session: ${name} (${address})`;

const NEXT_STEPS = {
  released: 'Call serial_tty_resume first.',
  waiting: 'Its device is unplugged or restarting. Call serial_tty_read with a timeout, then try again.',
  closed: 'Call serial_tty_open.',
};

/** The session would refuse it anyway. This spares the user the question, and tells the agent what to do next. */
function requireLeave(session: TtySession, action: Action): void {
  const { owner } = session.refusal('agent', action) ?? {};
  if (!owner) return;
  const port = `the port of "${session.name}"`;
  if (owner.kind === 'user') throw new Error(`The session "${session.name}" is released. ${NEXT_STEPS.released}`);
  if (owner.kind === 'client')
    throw new Error(`${owner.name} has the line of "${session.name}". Try again when it has left.`);
  if (owner.kind !== 'task')
    throw new Error(`A file transfer or a test of the user's has ${port}. Try again when that has ended.`);
  const next = session.isExpectedBack
    ? 'It comes back by itself: call serial_tty_read with a timeout, then try again.'
    : 'Call serial_tty_resume when it has ended.';
  throw new Error(`A task, such as an upload, has ${port}. ${next}`);
}

function requireConnection(session: TtySession, action: Action): void {
  const { name, state } = session;
  requireLeave(session, action);
  if (state !== 'connected') throw new Error(`The session "${name}" is ${state}. ${NEXT_STEPS[state]}`);
}

const NAMED_BYTES: Partial<Record<number, string>> = { 9: '\\t', 10: '\\n', 13: '\\r', 34: '\\"', 92: '\\\\' };
const spell = (byte: number) =>
  NAMED_BYTES[byte] ?? (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : `\\x${hexByte(byte)}`);

export const read = tool(
  { session, cursor: wholeNumber(0, Number.MAX_SAFE_INTEGER).optional(), timeout },
  (input, context) => {
    const assembly = sessionFor(context, input.session, { evenClosed: true });
    const output = context.outputOf(assembly);
    return {
      async run(signal) {
        await output.settle();
        const cursor = input.cursor ?? output.cursor ?? output.lastPage;
        if (!output.has(cursor))
          throw new Error(`${cursor} is no cursor of this session. Leave it out, or give 0 for the start.`);
        const isFirst = input.cursor === undefined && output.cursor === undefined;
        if (input.timeout && cursor >= output.end && assembly.session.state !== 'closed') {
          if (output.heldMs === 0)
            await untilQuiet(assembly.session, WITHOUT_EXPECT.read.quietMs, input.timeout, signal);
          await untilReadable(assembly.session, output, signal);
        }
        signal.throwIfAborted();
        const earlier =
          isFirst && cursor > 0 ? 'This is the newest output. For what came before, give the cursor 0.\n' : '';
        return earlier + present(assembly.session, output, cursor);
      },
    };
  },
);

export const send = tool({ session, text: text(), expect, timeout }, (input, context) => {
  const assembly = sessionFor(context, input.session);
  const { session } = assembly;
  requireConnection(session, 'send');
  // JSON has turned the model's escape into the character, which says as well that the text is exact.
  const bytes = (/[\x00-\x1f]/.test(input.text) ? escapedBytes : bytesOfText)(session, input.text);
  if (bytes.length === 0)
    throw new Error('The text is empty. To press Enter, send "\\r". To wait, call serial_tty_read.');
  if (bytes.length > MOST_BYTES)
    throw new Error(`That is ${bytes.length} bytes. Send it in parts of at most ${MOST_BYTES}.`);
  const usual = input.expect === undefined ? WITHOUT_EXPECT.send.timeout : DEFAULT_TIMEOUT_MS;
  const ending = { ...WITHOUT_EXPECT.send, expect: input.expect, timeout: input.timeout ?? usual };
  checkEnding(ending);
  const spelled = `"${Array.from(bytes, spell).join('')}"`;
  const amount = bytes.length === 1 ? '1 byte' : `${bytes.length} bytes`;
  const write = (signal: AbortSignal) => {
    session.notice(`An agent sends ${spelled}`);
    return session.by('agent').write(bytes, { signal });
  };
  return {
    consent: {
      title: `Send ${amount} to ${session.name}?`,
      details: [where(session), `Text: ${spelled}`, `Hex: ${hexBytes(bytes)}`],
    },
    run: async (signal) =>
      `Sent ${amount}.\n${await capture(session, context.outputOf(assembly), ending, write, signal)}`,
  };
});

const words = checkedText('stty words, such as "9600"', sttyChange).pipe(filledText());

export const setAttributes = tool({ session, words }, (input, context) => {
  const { session } = sessionFor(context, input.session);
  requireConnection(session, 'set');
  const change = sttyChange(input.words);
  const understood = changeWords(change).join(' ');
  return {
    consent: { title: `Change the attributes of ${session.name}?`, details: [where(session), `stty ${understood}`] },
    async run(cancelled) {
      session.notice(`An agent sets ${understood}`);
      const patience = new AbortController();
      const late = patience.signal;
      const timer = setTimeout(() => patience.abort(), DEFAULT_TIMEOUT_MS);
      const options = { when: 'TCSADRAIN', signal: AbortSignal.any([cancelled, late]) } as const;
      const applying = session.by('agent').setAttributes('port', change, options);
      const { warnings } = await applying
        .finally(() => clearTimeout(timer))
        .catch((error: unknown) => {
          if (cancelled.aborted) throw error;
          const cause = late.aborted
            ? 'Earlier output has not left. Ask the user to cancel sending.'
            : `${errorMessage(error)} Try other values.`;
          throw new Error(`${cause} The port is at ${session.condition}.`, { cause: error });
        });
      return oneLine([`The port is now at ${session.condition}.`, ...warnings].join(' '));
    },
  };
});

export const reset = tool({ session, reset: choice(RESET_PRESETS).optional(), expect, timeout }, (input, context) => {
  const assembly = sessionFor(context, input.session);
  const { session, profile } = assembly;
  requireConnection(session, 'reset');
  const noLines = session.unable?.lines;
  if (noLines) throw new Error(`${noLines} Send the device's own command for a restart with serial_tty_send.`);
  const reset = input.reset ?? profile.reset;
  if (!reset) throw new Error(`The profile has no "reset". Give "reset" as one of: ${RESET_PRESETS.join(', ')}.`);
  const ending = { ...WITHOUT_EXPECT.reset, expect: input.expect, timeout: input.timeout ?? DEFAULT_TIMEOUT_MS };
  checkEnding(ending);
  const act = (signal: AbortSignal) => {
    session.notice('An agent resets the board.');
    return session.by('agent').resetBoard(reset, { signal });
  };
  return {
    consent: {
      title: `Reset the board on ${session.name}?`,
      details: [
        where(session),
        `Moves DTR and RTS as in ${input.reset ? `the preset ${input.reset}` : "the profile's reset"}.`,
      ],
    },
    run: async (signal) =>
      `The board was reset.\n${await capture(session, context.outputOf(assembly), ending, act, signal)}`,
  };
});

export const release = tool({ session }, (input, context) => {
  const { session } = sessionFor(context, input.session);
  if (session.endpoint.kind !== 'device')
    throw new Error(`"${session.name}" is no device, so there is nothing to release.`);
  requireLeave(session, 'release');
  return {
    consent: {
      title: `Release the port of ${session.name}?`,
      details: [where(session), 'It is closed until it is resumed.'],
    },
    async run() {
      session.notice('An agent releases the port.');
      await session.by('agent').release();
      return oneLine(`${session.endpoint.label} is free. Call serial_tty_resume when you are done with it.`);
    },
  };
});

export const resume = tool({ session }, (input, context) => {
  const assembly = sessionFor(context, input.session);
  const { session } = assembly;
  const result = () => `The session ${oneLine(describeSession(assembly))}\nCall serial_tty_read for its output.`;
  requireLeave(session, 'resume');
  if (session.state === 'connected') return { run: () => Promise.resolve(result()) };
  return {
    consent: {
      title: `Open the port of ${session.name} again?`,
      details: [where(session), 'Opening a port resets some boards.'],
    },
    async run() {
      session.notice('An agent resumes the port.');
      await session.by('agent').resume();
      return result();
    },
  };
});
