export { WhenKnown, type PlacedAnnotation } from './annotations';
export { isDeviceOutput, type Entry } from './entries';
export type { Frame } from './frames/frame';
export { endsLines, isReceivedText, textToSearch, type Annotation, type Item, type Passage } from './items';
export type { SessionRecord } from './record';
export { Replay } from './replay';
export { plainTextOf, Transcript } from './transcript';
