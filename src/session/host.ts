import type { Actor } from './owner';

type Remedy =
  | 'resume'
  | 'chooseDevice'
  | 'stopSharing'
  | 'stopMacros'
  | 'forgetWrongSecret'
  | 'decodeAddresses'
  | 'cancelSending'
  | 'resumeSending'
  | 'explainAttributes';

/** A message of ours says what is wrong. These sentences say which of the host's commands mends it, if it has one. */
export type Advice = Readonly<Partial<Record<Remedy, string>>>;

export const withAdvice = (problem: string, advice: string | undefined): string =>
  advice === undefined ? problem : `${problem} ${advice}`;

/** What a session needs to know of the world around it. */
export interface SessionHost {
  readonly advice: Advice;
  /** Rejects if the owner of another session forbids this actor to open the device that is at `place`. */
  admit?(actor: Actor, place: string): Promise<void>;
}
