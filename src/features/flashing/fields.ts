import * as z from 'zod';
import { profilePart } from '../../profiles/part';
import { checked, choice, fields, filledText, wholeNumber, yesOrNo } from '../../profiles/values';
import { RESET_PRESETS, type Reset } from './reset';

const lineStep = fields({
  dtr: yesOrNo(),
  rts: yesOrNo(),
  wait: wholeNumber(0, 60_000).describe('Milliseconds to stay at these levels.'),
}).partial();

const resetSchema = z.union([choice(RESET_PRESETS), z.array(lineStep).min(1).max(100)], {
  error: 'Expected the name of a preset, or a list of 1 to 100 steps such as { "dtr": false, "wait": 100 }.',
});

export const checkReset = (value: unknown): Reset => checked(resetSchema, value, 'Reset');

const flashingFields = {
  releaseDuring: z
    .union([z.array(filledText()), filledText().transform((name) => [name])], { error: 'Expected a list of names.' })
    .describe('Tasks and debug configurations during which the port is released. `*` stands for any text.'),
  reset: resetSchema.describe('What Reset Board does: a preset, or steps on DTR and RTS.'),
};

export default profilePart(flashingFields, ({ releaseDuring = [], reset }) => ({ releaseDuring, reset }));
