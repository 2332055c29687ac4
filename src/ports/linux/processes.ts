import { readdir, readFile, readlink } from 'node:fs/promises';
import type { ProcessName } from '../posix/system';
import { readAttribute } from './sysfs';

async function processIds(): Promise<number[]> {
  return (await readdir('/proc').catch(() => [])).map(Number).filter(Number.isInteger);
}

/** The visible processes that hold the device's lock or, where none does, that have it open. */
export async function findHolders(realPath: string): Promise<ProcessName[]> {
  const openers: (ProcessName & { locks: boolean })[] = [];
  for (const pid of await processIds()) {
    const folder = `/proc/${pid}`;
    const descriptors = await readdir(`${folder}/fd`).catch(() => []);
    const targets = await Promise.all(descriptors.map((fd) => readlink(`${folder}/fd/${fd}`).catch(() => '')));
    const onDevice = descriptors.filter((_, index) => targets[index] === realPath);
    if (onDevice.length === 0) continue;
    const details = await Promise.all(onDevice.map((fd) => readFile(`${folder}/fdinfo/${fd}`, 'utf8').catch(() => '')));
    const name = (await readAttribute(folder, 'comm')) ?? 'a program';
    openers.push({ pid, name, locks: details.some((text) => text.includes('FLOCK')) });
  }
  const lockers = openers.filter(({ locks }) => locks);
  return lockers.length > 0 ? lockers : openers;
}

export async function sessionMembers(leader: number): Promise<number[]> {
  const members: number[] = [];
  for (const pid of await processIds()) {
    const status = (await readAttribute(`/proc/${pid}`, 'stat')) ?? '';
    // The name before these fields can hold spaces and brackets.
    const [state, , , session] = status.slice(status.lastIndexOf(')') + 2).split(' ');
    if (Number(session) === leader && state !== 'Z') members.push(pid);
  }
  return members;
}
