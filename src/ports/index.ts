export { DeviceEndpoint, type ChoosePort, type DeviceIdentity } from './device-endpoint';
export type { Endpoint } from './endpoint';
export { errorCode, errorMessage, PortError } from './errors';
export { describeQuery, findDevices, matchesUsb, type DeviceQuery, type UsbQuery } from './find-devices';
export * from './platform';
export type * from './port';
export type { LinkRegister } from './posix/virtual-port';
export type { Program } from './program';
export { wireMilliseconds } from './wire-time';
