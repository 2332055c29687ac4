import type { Port, PortKind } from './port';

/** What a session connects to. It outlives each port opened from it. */
export interface Endpoint {
  readonly kind: PortKind;
  /** How to name it while no port is open. */
  readonly label: string;
  /** `unasked` is a retry that nobody is watching: it must not ask questions, or settle for another device. */
  open(options: { unasked: boolean }): Promise<Port>;
  /** Called when its port has been closed, to note what must not be taken for it later. */
  portClosed?(): Promise<void>;
  /** Why retrying unasked is pointless or unsafe, if it is. */
  readonly cannotReturn?: string;
}
