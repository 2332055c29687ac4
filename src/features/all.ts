import { createCoreApi } from '../engine/api';
import type { Assembly, Feature } from '../engine';
import baud from './baud/feature';
import crash from './crash/feature';
import flashingFields from './flashing/fields';
import log from './log/feature';
import macros from './macros/feature';
import plotFields from './plot/fields';
import sharing from './sharing/feature';
import transferFields from './transfer/fields';
import views from './views/feature';

/** Every host runs these. Those that keep nothing for a session only have fields. */
export const FEATURES: readonly Feature<object>[] = [
  { fields: flashingFields },
  views,
  log,
  macros,
  { fields: plotFields },
  { fields: transferFields },
  baud,
  sharing,
  crash,
];

/** A session of the API, but for the events and the terminal that a host adds. */
export const createApi = (assembly: Assembly) =>
  Object.assign(createCoreApi(assembly), {
    ...assembly.partOf(views).api,
    ...assembly.partOf(log).api,
    ...assembly.partOf(macros).api,
    ...assembly.partOf(sharing).api,
  });
