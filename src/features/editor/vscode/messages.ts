import * as z from 'zod';
import { FLOW_ACTIONS, FLUSH_QUEUES, LAYERS, LINE_ENDINGS, WHENS } from '../../../termios';
import { COPY_FORMATS, PAGE_COMMANDS, type EditorMessage } from './protocol';

const words = z.string().max(10_000);
const when = z.enum(WHENS);
const milliseconds = z.number();

const lineRequest = z.discriminatedUnion('action', [
  z.object({ action: z.enum(['toggle', 'pulse']), lines: z.array(z.enum(['dtr', 'rts'])).max(2), milliseconds }),
  z.object({ action: z.literal('break'), milliseconds }),
  z.object({ action: z.enum(['drain', 'hangUp']) }),
  z.object({ action: z.literal('flush'), queue: z.enum(FLUSH_QUEUES) }),
  z.object({ action: z.literal('flow'), flow: z.enum(FLOW_ACTIONS) }),
]);

const edits = z.object({ port: words, pane: words, lineEnding: z.enum([...LINE_ENDINGS, 'unset']).optional() });

const request = z.discriminatedUnion('type', [
  z.object({ type: z.literal('apply'), edits, when, soft: z.boolean() }),
  z.object({ type: z.enum(['undo', 'restore']), when }),
  z.object({ type: z.literal('endWait'), wait: z.number(), how: z.enum(['cancel', 'force']) }),
  z.object({ type: z.literal('line'), request: lineRequest }),
  z.object({ type: z.literal('copy'), layer: z.enum(LAYERS), format: z.enum(COPY_FORMATS), staged: words }),
]);

const message: z.ZodType<EditorMessage> = z.discriminatedUnion('type', [
  z.object({ type: z.literal('ready') }),
  z.object({ type: z.literal('command'), command: z.enum(PAGE_COMMANDS) }),
  z.object({ type: z.literal('session'), session: z.number(), request }),
]);

export function checkMessage(received: unknown): EditorMessage {
  const parsed = message.safeParse(received);
  if (!parsed.success) throw new Error('The attributes editor sent a message that is not valid. It was ignored.');
  return parsed.data;
}
