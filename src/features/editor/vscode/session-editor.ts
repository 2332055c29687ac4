import * as vscode from 'vscode';
import { errorMessage } from '../../../ports/errors';
import { isCancellation, RefusedError, type ApplyOptions, type TtySession } from '../../../session';
import {
  applyStty,
  changeWords,
  difference,
  LAYERS,
  namedFields,
  parseStty,
  pickFields,
  toC,
  toPyserial,
  toSttyCommand,
  type Termios,
} from '../../../termios';
import { type Edits, type LineRequest, type Outcome, type SessionRequest, type SessionView } from './protocol';
import { FLOW_LABELS, FLUSH_LABELS } from '../../../workbench/page/labels';

const MOST_UNDOS = 50;
const COPIERS = { stty: toSttyCommand, c: toC, pyserial: toPyserial };

const wordsBetween = (from: Termios, to: Termios) => changeWords(difference(from, to)).join(' ');
const isEmpty = ({ port, pane, lineEnding }: Edits) => !port && !pane && !lineEnding;

/** The host's half of the editor for one session: carries out its requests, and keeps what can be undone. */
export class SessionEditor {
  private readonly undos: Edits[] = [];
  private outcome: Outcome | undefined;

  constructor(
    private readonly id: number,
    private readonly session: TtySession,
  ) {}

  async view(): Promise<SessionView> {
    const { session } = this;
    // Before reading, so that an outcome never arrives with attributes from before it.
    const { outcome } = this;
    const port = await this.readPort().catch(() => undefined);
    return {
      id: this.id,
      name: session.name,
      address: session.address,
      state: session.state,
      condition: session.condition,
      port,
      pane: session.pane.termios,
      lineEnding: session.pane.lineEnding ?? 'unset',
      counts: session.counts,
      waits: session.waits.all.map((wait) => ({ id: wait.id, what: wait.what, bytesLeft: wait.bytesLeft() })),
      canUndo: this.undos.length > 0,
      outcome,
    };
  }

  async handle(request: SessionRequest): Promise<void> {
    try {
      await this.carryOut(request);
    } catch (error) {
      this.conclude({ severity: isCancellation(error) ? 'info' : 'error', text: errorMessage(error) });
    }
  }

  private async readPort(): Promise<SessionView['port']> {
    const { session } = this;
    const { unable } = session;
    return unable && { termios: await session.getAttributes('port'), unable, ...(await session.status()) };
  }

  private async carryOut(request: SessionRequest): Promise<void> {
    switch (request.type) {
      case 'apply':
        return this.rememberUndo(await this.apply(request.edits, request, 'Applied'));
      case 'restore':
        return this.rememberUndo(await this.apply(await this.editsToRestore(), request, 'Restored'));
      case 'undo': {
        const edits = this.undos.at(-1);
        // One that was cancelled can be tried again.
        if (edits && !isEmpty(await this.apply(edits, request, 'Undone with'))) this.undos.pop();
        return;
      }
      case 'endWait':
        return this.session.waits.all.find(({ id }) => id === request.wait)?.[request.how]();
      case 'line':
        return this.conclude({ severity: 'info', text: await this.controlLine(request.request) });
      case 'copy': {
        const termios = applyStty(await this.session.getAttributes(request.layer), request.staged);
        await vscode.env.clipboard.writeText(COPIERS[request.format](termios, this.session.address));
        return this.conclude({ severity: 'info', text: 'Copied to the clipboard.' });
      }
    }
  }

  /** Returns the edits that would undo it. */
  private async apply(edits: Edits, options: ApplyOptions, verb: string): Promise<Edits> {
    const { session } = this;
    const [undo, settled] = [
      { port: '', pane: '' },
      { port: '', pane: '' },
    ];
    const refusals: Outcome['refusals'][number][] = [];
    const [done, warnings]: [string[], string[]] = [[], []];
    let failure: unknown;

    for (const layer of LAYERS.filter((name) => edits[name] !== '')) {
      try {
        const change = parseStty(edits[layer]);
        const before = await session.getAttributes(layer);
        const result = await session
          .by('person')
          .setAttributes(layer, change, options)
          .catch((error: unknown) => {
            if (error instanceof RefusedError) return error.result;
            throw error;
          });
        const changed = namedFields(difference(before, result.actual)).filter((name) => name in change);
        undo[layer] = changeWords(pickFields(before, changed)).join(' ');
        settled[layer] = edits[layer];
        if (changed.length > 0)
          done.push(
            `${changeWords(pickFields({ ...result.actual }, changed.includes('ospeed') ? [...changed, 'ispeed'] : changed)).join(' ')} to the ${layer}`,
          );
        refusals.push(...result.refusals.map((refusal) => ({ layer, ...refusal })));
        warnings.push(...result.warnings);
      } catch (error) {
        failure = error;
        break;
      }
    }

    const lineEnding = failure === undefined ? edits.lineEnding : undefined;
    const endingBefore = session.pane.lineEnding ?? 'unset';
    if (lineEnding) {
      session.pane.lineEnding = lineEnding === 'unset' ? undefined : lineEnding;
      done.push(`line ending ${lineEnding}`);
    }

    const isError = (failure !== undefined && !isCancellation(failure)) || (done.length === 0 && refusals.length > 0);
    const ending = done.length > 0 && isCancellation(failure) ? 'The rest was cancelled.' : errorMessage(failure);
    const sentences = [
      ...(done.length > 0 ? [`${verb} ${done.join(', ')}.`] : []),
      ...warnings,
      ...(failure === undefined ? [] : [ending]),
    ];
    const severity = isError ? 'error' : warnings.length > 0 ? 'warning' : 'info';
    this.conclude({
      severity,
      text: sentences.join(' ') || 'Nothing needed to change.',
      settled: { ...settled, lineEnding },
      refusals,
    });
    return { ...undo, lineEnding: lineEnding && endingBefore };
  }

  private rememberUndo(edits: Edits): void {
    if (!isEmpty(edits)) this.undos.push(edits);
    if (this.undos.length > MOST_UNDOS) this.undos.shift();
  }

  private async editsToRestore(): Promise<Edits> {
    const { session } = this;
    const found = session.unable && session.found;
    const { termios, lineEnding } = session.settings.pane;
    return {
      port: found ? wordsBetween(await session.getAttributes('port'), found) : '',
      pane: wordsBetween(session.pane.termios, termios),
      lineEnding: lineEnding === session.pane.lineEnding ? undefined : (lineEnding ?? 'unset'),
    };
  }

  /** Returns what to tell the user. */
  private async controlLine(request: LineRequest): Promise<string> {
    const controls = this.session.by('person');
    switch (request.action) {
      case 'toggle':
        await controls.toggleLines(request.lines);
        return `Toggled ${request.lines.join(' and ').toUpperCase()}.`;
      case 'pulse':
        await controls.pulseLines(request.lines, request.milliseconds);
        return `Pulsed ${request.lines.join(' and ').toUpperCase()} for ${request.milliseconds} ms.`;
      case 'break':
        await controls.sendBreak(request.milliseconds);
        return `Sent a break of ${request.milliseconds} ms.`;
      case 'drain':
        await controls.drain();
        return 'The drain has ended.';
      case 'hangUp':
        await controls.hangUp();
        return 'Hung up, and came back.';
      case 'flush':
        await controls.flush('port', request.queue);
        return `${FLUSH_LABELS[request.queue]}: done.`;
      case 'flow':
        await controls.flow('port', request.flow);
        return `${FLOW_LABELS[request.flow]}: done.`;
    }
  }

  private conclude(outcome: Omit<Outcome, 'serial' | 'refusals'> & Partial<Outcome>): void {
    this.outcome = { refusals: [], ...outcome, serial: (this.outcome?.serial ?? 0) + 1 };
  }
}
