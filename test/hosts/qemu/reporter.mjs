import { inspect } from 'node:util';

/** Runs in the guest: turns node:test's events into one line of JSON each, for the host to print and count. */
export default async function* report(events) {
  for await (const { type, data } of events) {
    if (type !== 'test:pass' && type !== 'test:fail') {
      // Such as an error thrown after its test has ended.
      if (type === 'test:diagnostic' && /^(Error|Warning)/.test(data.message)) yield `${data.message}\n`;
      continue;
    }
    const { error, duration_ms: milliseconds } = data.details;
    const failure = type === 'test:fail' ? inspect(error?.cause ?? error) : undefined;
    yield `${JSON.stringify({ name: data.name, milliseconds, failure })}\n`;
  }
}
