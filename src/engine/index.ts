// What a feature's logic knows of the engine.
export { feature, type Assembly, type Feature, type Remembered } from './assembly';
export type { Engine } from './engine';
export type { Host, Store } from './host';
