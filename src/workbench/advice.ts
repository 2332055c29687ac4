import type { Advice } from '../session';

export const ADVICE: Required<Advice> = {
  resume: 'Run "Serial TTY: Resume Port" to open it again.',
  chooseDevice: 'Run "Serial TTY: Resume Port" to choose one.',
  stopSharing: 'Close that program, or run "Serial TTY: Stop Sharing".',
  stopMacros: 'Run "Serial TTY: Stop Macros" to end it.',
  forgetWrongSecret: 'If a password is wrong, run "Serial TTY: Forget Secret…".',
  decodeAddresses: 'Select them, and run "Serial TTY: Decode Addresses…".',
  cancelSending: 'Let it leave, or run "Serial TTY: Cancel Sending", then check again.',
  resumeSending: '"Serial TTY: Control Flow…" resumes suspended output.',
  explainAttributes: '"Serial TTY: Edit Terminal Attributes" explains each.',
};
