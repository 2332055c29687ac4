import type { Driver, Opening, Port, PortKind, UsbIdentity } from './port';

/** Enough to find the same device again, after a replug or in a reloaded window. */
export type DeviceIdentity =
  | { readonly path: string; readonly usb?: undefined; readonly ptyStamp?: number }
  | ({ readonly path: string; readonly usb: UsbIdentity } & Twins);

/** What was seen of the ports that could be taken for a device. */
export interface Twins {
  readonly twinLocations: readonly (string | undefined)[];
  /** For a device that shows no serial number: those that it may be sharing. */
  readonly twinSerials?: readonly string[];
}

export interface EndpointOpening extends Opening {
  /** Nobody is watching this try, so it must not ask questions, or settle for another device. */
  readonly unasked: boolean;
  /** It is told where the device has been found, and rejects if that must not be opened. */
  readonly admit?: (place: string) => Promise<void>;
  /** This sentence tells the user how to choose among several devices. */
  readonly howToChoose?: string;
}

/** What a session connects to. It outlives each port opened from it. */
export interface Endpoint {
  readonly kind: PortKind;
  /** How to name it while no port is open. */
  readonly label: string;
  open(options: EndpointOpening): Promise<Port>;
  /** Whether this path or address leads to its device now, by whatever name that was opened. */
  isAt?(place: string): Promise<boolean>;
  /** Present where each try costs others something: the pause between tries doubles, from the first to the longest. */
  readonly backOff?: { readonly firstMs: number; readonly longestMs: number };
  /** Whether a failure to open means "not there yet". Without this, ENOENT does. */
  isAbsence?(error: unknown): boolean;
  /** Keeps what makes the next opening quick, until the returned function is called. */
  standBy?(): () => Promise<void>;
  /** Called when its port has been closed, to note what must not be taken for it later. */
  portClosed?(): Promise<void>;
  /** For a local device that has been found: how to find it again. */
  readonly identity?: DeviceIdentity;
  /** For a local device: what opens it. */
  readonly driver?: Driver;
  /** What to tell the user once, at the first connection. */
  readonly firstNotice?: string;
  /** Why retrying unasked is pointless or unsafe, if it is. */
  readonly cannotReturn?: string;
}
