/** What a receiver makes of 8N1 bytes sent back to back at another rate, simulated bit by bit. */
export function receiveAt(bytes: Uint8Array, senderSpeed: number, receiverSpeed: number): Uint8Array {
  if (senderSpeed === receiverSpeed) return bytes;
  if (senderSpeed <= 0 || receiverSpeed <= 0) return new Uint8Array();

  // Time is counted in the sender's bits: a start bit, eight data bits and a stop bit for each byte.
  const end = bytes.length * 10;
  const levelAt = (time: number): number => {
    const bit = Math.floor(time) % 10;
    if (time >= end || bit === 9) return 1;
    return bit === 0 ? 0 : ((bytes[Math.floor(time / 10)] ?? 0) >> (bit - 1)) & 1;
  };
  const bitLength = senderSpeed / receiverSpeed;
  const received: number[] = [];

  for (let edge = 0; edge < end; edge++) {
    const falls = levelAt(edge) === 0 && (edge === 0 || levelAt(edge - 1) === 1);
    // A start bit that is over by its middle is taken for noise.
    if (!falls || levelAt(edge + bitLength / 2) === 1) continue;
    let byte = 0;
    for (let bit = 0; bit < 8; bit++) byte |= levelAt(edge + (bit + 1.5) * bitLength) << bit;
    received.push(byte);
    edge = Math.floor(edge + 9.5 * bitLength);
  }
  return Uint8Array.from(received);
}
