import { homedir } from 'node:os';
import { FEATURES } from '../../src/features/all';
import { ProfileReader } from '../../src/profiles/resolve';

const reader = new ProfileReader(FEATURES.map(({ fields }) => fields));

export function surroundings(overrides = {}) {
  return {
    platform: process.platform,
    env: {},
    home: homedir(),
    folder: undefined,
    folders: [],
    trusted: true,
    ...overrides,
  };
}

/** With the features' fields, and without VS Code. */
export const resolveProfile = (written, where = surroundings(), key?: string) => reader.resolve(written, where, key);
