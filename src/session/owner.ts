import { ROLES, type Role } from '../record/entries';

export { ROLES, type Role };

/** There can be several clients and tasks at once, so each is an object, and is known by its identity. */
export interface Party {
  readonly role: 'client' | 'task';
  readonly name: string;
}

export type Actor = Exclude<Role, Party['role']> | Party;

export const roleOf = (actor: Actor): Role => (typeof actor === 'string' ? actor : actor.role);

/**
 * - `set` changes a setting in its turn, or drains. `setAtOnce` changes one ahead of the output, or flushes.
 * - `reset` is also a break, a pulse or a hang-up, and `transfer` is also a detection or a check.
 * - `borrow` is how a client takes the line, and `cancel` ends or frees output that is under way.
 * - `open` is asked of this session when another one is about to open the same device.
 */
export type Action =
  | 'send'
  | 'sendFile'
  | 'set'
  | 'setAtOnce'
  | 'reset'
  | 'transfer'
  | 'borrow'
  | 'cancel'
  | 'release'
  | 'resume'
  | 'open';

export interface Owner {
  /** A transfer is `queued` while earlier output has yet to leave. `user` is the user's own release. */
  readonly kind: 'file' | 'reset' | 'queued transfer' | 'transfer' | 'client' | 'task' | 'user';
  /** It can begin a sentence, as "A file transfer" does. */
  readonly name: string;
}

export interface Veto {
  readonly owner: Owner;
  readonly message: string;
}

const USER: readonly Role[] = ['person', 'script'];
const USER_OR_TASK: readonly Role[] = [...USER, 'task'];

/** Whatever follows a file or a reset waits for its turn, so it disturbs nothing. */
const IN_TURN = { send: ROLES, sendFile: ROLES, set: ROLES, reset: ROLES, transfer: ROLES };
const WHILE_IN_USE = { cancel: USER, release: USER_OR_TASK, resume: ROLES, open: ROLES };

/** Who may do what under each owner. An action that is not named is refused to everybody. */
const ALLOWED: Record<Owner['kind'], Partial<Record<Action, readonly Role[]>>> = {
  file: { ...WHILE_IN_USE, ...IN_TURN, setAtOnce: ROLES },
  reset: { ...WHILE_IN_USE, ...IN_TURN, setAtOnce: ROLES, borrow: ROLES },
  // A change may be what frees the output for which the transfer waits.
  'queued transfer': { ...WHILE_IN_USE, setAtOnce: USER },
  transfer: WHILE_IN_USE,
  client: { ...WHILE_IN_USE, send: [...USER, 'client'], set: USER, setAtOnce: USER, reset: USER },
  // The user can override a task, since an editor does not tell of every task's end.
  task: { borrow: ROLES, release: ROLES, resume: USER_OR_TASK, open: USER },
  user: { borrow: ROLES, release: ROLES, resume: ROLES, open: ROLES },
};

export const allows = (owner: Owner['kind'], role: Role, action: Action): boolean =>
  ALLOWED[owner][action]?.includes(role) ?? false;
