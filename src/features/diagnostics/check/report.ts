import { withAdvice, type Advice } from '../../../session';
import { wrap } from '../../../termios';
import { oneLine } from '../../../text/printable';
import type { CheckResult, FarSide, Finding, Trial } from './findings';

const WIDTH = 80;
const LABEL_WIDTH = 15;
const HOW_TO_WIRE =
  "To test sending and receiving, disconnect any device, join the port's TX and RX pins with a wire, and check again.";

interface Verdict {
  readonly headline: string;
  readonly advice: string;
}

const WITHOUT_WIRE: Record<Exclude<FarSide, 'wire'>, Verdict> = {
  silence: {
    headline: 'The port opens, and there is no loopback wire.',
    advice: `Nothing came back, which is normal without one. ${HOW_TO_WIRE} If the wire is in place, then it or the port is faulty.`,
  },
  device: {
    headline: 'The port opens and receives, and there is no loopback wire.',
    advice: `What arrives is not just what was sent, so a device is talking or answering, or the line is noisy. ${HOW_TO_WIRE}`,
  },
  held: {
    headline: 'The port opens, but nothing could be sent.',
    advice:
      'Either output is suspended, or the device does not take data, as with a USB board whose program does not read. So a loopback wire could not be looked for.',
  },
};

/** A port that stays at one speed and says why is at fault. One that lacks some speeds is not. */
function complaintAtEverySpeed(speeds: readonly Trial[]): string | undefined {
  const taken = speeds.filter(({ outcome }) => outcome === 'taken' || outcome === 'inexact');
  return taken.length > 1 ? undefined : speeds.find(({ outcome, detail }) => outcome === 'refused' && detail)?.detail;
}

export function verdictOf({ farSide, wire, speeds, writeFailure }: CheckResult): Verdict {
  const complaint = complaintAtEverySpeed(speeds);
  if (complaint) return { headline: 'A problem was found: the driver takes no change of speed.', advice: complaint };
  if (writeFailure)
    return {
      headline: 'A problem was found: sending fails.',
      advice: `${writeFailure} Try another cable, socket or driver.`,
    };
  if (farSide !== 'wire') return WITHOUT_WIRE[farSide];
  const problems = wire.filter(({ outcome }) => outcome === 'problem').map(({ subject }) => subject.toLowerCase());
  if (problems.length === 0) {
    const advice =
      'All that was sent came back unchanged. If a device does not answer on this port, look at its wiring (TX goes to RX, and the grounds are joined), its speed and its frame.';
    return { headline: 'The port works: it sends and receives.', advice };
  }
  return {
    headline: `A problem was found, in the test of ${problems.join(' and of ')}.`,
    advice:
      'See PROBLEM below. This holds only if a wire joins TX to RX: if a device is connected that repeats what it gets, the fault may be its own.',
  };
}

/** Plain text, for someone who has never heard of termios. */
export function writeReport(result: CheckResult, hostAdvice: Advice = {}): string {
  const { headline, advice } = verdictOf(result);
  const unconfirmed = 'This port does not confirm settings, so those listed as accepted may not hold.';
  const sections = [
    [`Check of ${oneLine(result.address)}`],
    [
      `RESULT: ${headline}`,
      ...paragraph(withAdvice(advice, result.farSide === 'held' ? hostAdvice.resumeSending : undefined)),
    ],
    result.wire.length > 0
      ? [`WITH TX WIRED TO RX${result.testedAt ? `, at ${result.testedAt}` : ''}`, ...result.wire.flatMap(findingRows)]
      : [],
    paragraph(
      `Each setting below was asked for and read back. No port has them all, so one that is refused matters only if your device needs it. ${result.isUnconfirmed ? unconfirmed : ''}`,
    ),
    ['SPEEDS, in baud', ...trialRows(result.speeds)],
    [
      ...paragraph('FRAMES: data bits, parity (None, Even, Odd, Mark, Space) and stop bits. Most devices use 8N1'),
      ...trialRows(result.frames),
    ],
    ['FLOW CONTROL', ...trialRows(result.flags.flatMap(asFlowControl))],
    [
      ...paragraph(withAdvice('OTHER SWITCHES, which few devices need.', hostAdvice.explainAttributes)),
      ...trialRows(result.flags.filter(({ asked }) => !(asked in FLOW_CONTROL))),
    ],
  ];
  return `${sections.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n')}\n`;
}

const FLOW_CONTROL: Partial<Record<string, string>> = {
  crtscts: 'RTS/CTS',
  ixon: 'XON/XOFF from the device',
  ixoff: 'XON/XOFF to the device',
};

function asFlowControl(trial: Trial): Trial[] {
  const asked = FLOW_CONTROL[trial.asked];
  return asked ? [{ ...trial, asked }] : [];
}

const paragraph = (text: string, width = WIDTH) => wrap(oneLine(text).trim().split(' '), width);

function row(label: string, text: string): string[] {
  const lines = paragraph(text, WIDTH - LABEL_WIDTH);
  return lines.map((line, index) => (index === 0 ? `  ${label}` : '').padEnd(LABEL_WIDTH) + line);
}

const FINDING_LABELS = { ok: 'OK', problem: 'PROBLEM', note: 'Note', unavailable: 'Unavailable' };
const findingRows = ({ subject, outcome, text }: Finding) => row(FINDING_LABELS[outcome], `${subject}: ${text}`);

const TRIAL_LABELS: Record<Trial['outcome'], string> = {
  taken: 'Accepted',
  inexact: 'Inexact',
  refused: 'Refused',
  unavailable: 'Unavailable',
  'not tried': 'Not tried',
};

/** One row for each outcome and reason. */
function trialRows(trials: readonly Trial[]): string[] {
  return Object.entries(TRIAL_LABELS).flatMap(([outcome, label]) => {
    const alike = trials.filter((trial) => trial.outcome === outcome);
    return [...new Set(alike.map(({ detail }) => detail))].flatMap((detail) => {
      const names = alike.filter((trial) => trial.detail === detail).map(({ asked }) => asked);
      const subject = detail && names.length === trials.length ? 'All' : names.join(', ');
      return row(label, detail ? `${subject}: ${detail}` : subject);
    });
  });
}
