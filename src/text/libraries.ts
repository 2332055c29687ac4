/* eslint-disable @typescript-eslint/no-require-imports -- `import()` would make every caller asynchronous. */
import type * as Iconv from 'iconv-lite';
import type * as Re2 from 're2js';

// Large, and needed by few sessions: loading them with the rest would slow activation.

export const iconv = () => require('iconv-lite') as typeof Iconv;
export const re2 = () => require('re2js') as typeof Re2;
