import * as z from 'zod';
import { RESET_PRESETS, type Reset } from '../session/line/reset';
import { checked, choice, fields, wholeNumber, yesOrNo } from './values';

const lineStep = fields({
  dtr: yesOrNo(),
  rts: yesOrNo(),
  wait: wholeNumber(0, 60_000).describe('Milliseconds to stay at these levels.'),
}).partial();

export const resetSchema = z.union([choice(RESET_PRESETS), z.array(lineStep).min(1).max(100)], {
  error: 'Expected the name of a preset, or a list of 1 to 100 steps such as { "dtr": false, "wait": 100 }.',
});

export const checkReset = (value: unknown): Reset => checked(resetSchema, value, 'Reset');

/** The reset that was asked for, or else the profile's. */
export function chooseReset(given: unknown, ofProfile: Reset | undefined, session: string): Reset {
  if (given !== undefined) return checkReset(given);
  if (ofProfile) return ofProfile;
  throw new Error(`${session} has no "reset" in its profile. Name a preset, such as "arduino".`);
}
