import * as z from 'zod';
import { profilePart } from '../../profiles/part';
import { checked, choice, fields, filledText, wholeNumber, yesOrNo } from '../../profiles/values';
import { TIMESTAMPS } from '../../text/stamps';
import { LOG_PATH_OPTIONS, withDates } from './log-name';
import { LOG_FORMATS, type LogSettings } from './settings';

const logPath = filledText('a path in quotes').meta({ examples: ['${workspaceFolder}/logs/${name}-${date}.log'] });

const logField = z
  .union(
    [
      logPath.transform((path) => ({ path })),
      fields({
        path: logPath,
        format: choice(LOG_FORMATS)
          .optional()
          .describe('The `raw` bytes, or plain `text` with timestamps and no escape codes.'),
        timestamps: choice(TIMESTAMPS).optional().describe('For a text log. The default is iso.'),
        sent: yesOrNo().optional().describe('Also logs what was sent, except lines typed with echo off.'),
        maxBytes: wholeNumber(1024, Number.MAX_SAFE_INTEGER).optional().describe('Starts a new file at this size.'),
      }),
    ],
    { error: 'Expected a path in quotes, or an object with a path.' },
  )
  .describe('A file to append everything received to, or a folder for dated files.');

export const checkLog = (value: unknown): LogSettings => checked(logField, value, 'Log');

export default profilePart(
  { log: logField },
  ({ log }, expand): LogSettings | undefined =>
    log && { ...log, path: expand('log', withDates(log.path), LOG_PATH_OPTIONS) },
);
