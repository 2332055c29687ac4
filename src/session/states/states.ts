export type SessionState = 'connected' | 'waiting' | 'released' | 'closed';

/** A session begins as `waiting`. */
const LEGAL_MOVES: Record<SessionState, readonly SessionState[]> = {
  waiting: ['connected', 'released', 'closed'],
  connected: ['waiting', 'released', 'closed'],
  released: ['connected', 'waiting', 'closed'],
  closed: [],
};

export function checkMove(from: SessionState, to: SessionState): void {
  if (!LEGAL_MOVES[from].includes(to)) throw new Error(`A session that is ${from} cannot become ${to}.`);
}

/** Why there is no port to use. It follows the session's name. */
export function describeAbsence(state: SessionState): string {
  if (state === 'waiting') return 'is waiting for its device';
  return state === 'released' ? 'has released its port' : 'is closed';
}
