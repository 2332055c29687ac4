// Loaded on first use. A session comes with it, so that activation loads no port or discipline either.
export { Session } from '../session';
export { collectProfiles, isObject, type FolderProfiles, type WrittenProfile } from './collect';
export { ProfileError, resolveProfile, type Macro, type ResolvedProfile, type Target } from './resolve';
export { endpointFor } from './endpoint';
export { profileFromSession } from './from-session';
export { findConfigurations, importConfiguration, readPlatformioProject } from './import';
export { editToSet } from './json-edit';
export { checkReset, type Profile } from './schema';
export { checkLog, checkView } from './stream-fields';
export { suggestion } from './values';
export { expandPath, type Surroundings } from './variables';
