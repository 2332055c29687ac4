// The data in the body of a SLIP or COBS frame, or undefined if it breaks the rules.

export const SLIP = { end: 0xc0, escape: 0xdb, escapedEnd: 0xdc, escapedEscape: 0xdd };

export function unslip(body: Uint8Array): Uint8Array | undefined {
  const result: number[] = [];
  for (let at = 0; at < body.length; at++) {
    const next = body[at] === SLIP.escape ? body[++at] : -1;
    if (next === SLIP.escapedEnd) result.push(SLIP.end);
    else if (next === SLIP.escapedEscape) result.push(SLIP.escape);
    else if (next === -1) result.push(body[at] ?? 0);
    else return undefined;
  }
  return Uint8Array.from(result);
}

export function uncobs(body: Uint8Array): Uint8Array | undefined {
  const result: number[] = [];
  for (let at = 0; at < body.length;) {
    const code = body[at] ?? 1;
    if (at + code > body.length) return undefined;
    result.push(...body.subarray(at + 1, at + code));
    at += code;
    if (code < 0xff && at < body.length) result.push(0);
  }
  return Uint8Array.from(result);
}
