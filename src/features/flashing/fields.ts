import * as z from 'zod';
import { profilePart } from '../../profiles/part';
import { filledText } from '../../profiles/values';

const flashingFields = {
  releaseDuring: z
    .union([z.array(filledText()), filledText().transform((name) => [name])], { error: 'Expected a list of names.' })
    .describe('Tasks and debug configurations during which the port is released. `*` stands for any text.'),
};

export default profilePart(flashingFields, ({ releaseDuring = [] }) => releaseDuring);
