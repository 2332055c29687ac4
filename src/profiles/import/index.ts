export { findConfigurations } from './find-configurations';
export { importConfiguration } from './import-configuration';
export { readPlatformioProject } from './platformio/project';
