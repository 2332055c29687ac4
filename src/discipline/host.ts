import type { Clock } from './types';

// Every JavaScript host has these, but the language's own typings do not.
declare function setTimeout(callback: () => void, milliseconds: number): unknown;
declare function clearTimeout(timer: unknown): void;
declare const TextEncoder: new () => { encode(text: string): Uint8Array };

export const SYSTEM_CLOCK: Clock = {
  after(milliseconds, callback) {
    const timer = setTimeout(callback, milliseconds);
    return () => clearTimeout(timer);
  },
};

const encoder = new TextEncoder();

export function encodeUtf8(text: string): Uint8Array {
  return encoder.encode(text);
}
