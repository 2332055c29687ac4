export { collectProfiles, isObject, type FolderProfiles, type WrittenProfile } from './collect';
export { ProfileError, resolveProfile, type ResolvedProfile, type Target } from './resolve';
export { resetSchema, type Profile } from './schema';
export { firstProblem, suggestion } from './values';
export { expandPath, type Surroundings } from './variables';
