export const TRANSFER_PROTOCOLS = ['ymodem', 'xmodem', 'xmodem-1k', 'xmodem-checksum'] as const;
export type TransferProtocol = (typeof TRANSFER_PROTOCOLS)[number];

export interface TransferOptions {
  readonly protocol: TransferProtocol;
  readonly signal?: AbortSignal;
  readonly progress?: (done: number, total?: number) => void;
  /** Takes what the user should know about a transfer that succeeds. */
  readonly notice?: (text: string) => void;
  /** Without it, nothing is overwritten. */
  readonly mayOverwrite?: (path: string) => Promise<boolean>;
  /** How long the other side may take to answer a block, in milliseconds. The wait for its start is six times that. */
  readonly timeout?: number;
}
