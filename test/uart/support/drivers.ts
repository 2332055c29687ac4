import { acm } from './acm';
import { ftdi } from './ftdi';
import { uart } from './uart';

export { acm, ftdi, uart };
export { receives } from './device';

export const USB_DRIVERS = Object.entries({ ftdi_sio: ftdi, cdc_acm: acm });
export const DRIVERS = [['8250', uart] as const, ...USB_DRIVERS];
