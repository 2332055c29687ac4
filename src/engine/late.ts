import type { PortInfo } from '../ports';

// What activation must not wait for. The index files of these folders reach all of their code, which is why the
// engine and the workbench import their small modules one by one.

export const loadProfiles = () => import('../profiles');
export const loadPorts = () => import('../ports');
export const listPorts = async (): Promise<PortInfo[]> => (await loadPorts()).listPorts();
