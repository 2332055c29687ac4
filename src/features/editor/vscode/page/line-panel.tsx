import { useState } from 'preact/hooks';
import { FLOW_ACTIONS, FLUSH_QUEUES } from '../../../../termios';
import { type LineName, type LineRequest, type OutputLine, type PortView } from '../protocol';
import { NumberInput, wholeNumberUpTo } from '../../../../workbench/page/controls';
import { FLOW_LABELS, FLUSH_LABELS } from '../../../../workbench/page/labels';
import type { Part } from './model';

const LINE_MEANINGS: Record<LineName, string> = {
  dtr: 'Data Terminal Ready. Click to toggle.',
  rts: 'Request To Send. Click to toggle.',
  cts: 'Clear To Send, from the device',
  dsr: 'Data Set Ready, from the device',
  dcd: 'Data Carrier Detect, from the device',
  ri: 'Ring Indicator, from the device',
};
const USUAL_MILLISECONDS = 250;

function Lamp({ label, on, title }: { label: string; on: boolean | undefined; title: string }) {
  const state = on === undefined ? 'not available' : on ? 'on' : 'off';
  return (
    <span class={`lamp ${on ? 'on' : ''}`} role="img" aria-label={`${label}: ${state}`} title={title}>
      {label}
    </span>
  );
}

/** The lamps, the counters, and everything that acts on the line at once instead of being staged. */
export function LinePanel({ model, port }: Part & { port: PortView }) {
  const [milliseconds, setMilliseconds] = useState(USUAL_MILLISECONDS);
  const { lines, unable, errors } = port;
  const { counts } = model.session;
  const send = (request: LineRequest) => model.request({ type: 'line', request });
  const action = (label: string, request: LineRequest, reason?: string, title?: string) => (
    <button key={label} disabled={reason !== undefined} title={reason ?? title} onClick={() => send(request)}>
      {label}
    </button>
  );
  const pulse = (...names: OutputLine[]) =>
    action(
      `Pulse ${names.length > 1 ? 'both' : names.join('').toUpperCase()}`,
      { action: 'pulse', lines: names, milliseconds },
      unable.lines,
    );

  const lamps = (
    <div class="row tight centred">
      <div class={`row tight centred ${lines ? '' : 'absent'}`} role="group" aria-label="Modem lines">
        {(['dtr', 'rts'] as const).map((name) => (
          <button
            key={name}
            class={`lamp ${lines?.[name] ? 'on' : ''}`}
            disabled={!lines}
            aria-pressed={lines?.[name] ?? false}
            title={unable.lines ?? LINE_MEANINGS[name]}
            onClick={() => send({ action: 'toggle', lines: [name], milliseconds })}
          >
            {name.toUpperCase()}
          </button>
        ))}
        {(['cts', 'dsr', 'dcd', 'ri'] as const).map((name) => (
          <Lamp key={name} label={name.toUpperCase()} on={lines?.[name]} title={unable.lines ?? LINE_MEANINGS[name]} />
        ))}
      </div>
      <span class="alarm">
        <Lamp label="Sending held" on={port.sendingHeld} title="Lit while flow control keeps output from leaving" />
      </span>
      {unable.lines && <span class="hint">{unable.lines}</span>}
    </div>
  );

  return (
    <section class="line" aria-label="Line">
      <div class="roomy">{lamps}</div>
      <details>
        <summary>
          Line control{' '}
          <span class="hint">
            {counts.received.toLocaleString('en')} bytes received, {counts.sent.toLocaleString('en')} sent
            {port.unsentBytes > 0 && `, ${port.unsentBytes.toLocaleString('en')} waiting`}
          </span>
        </summary>
        {/* Below the summary: above it, opening would slide DTR under the pointer. */}
        <div class="cramped">{lamps}</div>
        <div class="row tight">
          <div class="labelled">
            <label for="duration">Duration (ms)</label>
            <NumberInput
              id="duration"
              value={milliseconds}
              parse={wholeNumberUpTo(60_000, 1)}
              onNumber={(value) => setMilliseconds(value ?? USUAL_MILLISECONDS)}
            />
          </div>
          {action('Send break', { action: 'break', milliseconds }, unable.break)}
          {[pulse('dtr'), pulse('rts'), pulse('dtr', 'rts')]}
          {action('Toggle both', { action: 'toggle', lines: ['dtr', 'rts'], milliseconds }, unable.lines)}
          {action('Hang up', { action: 'hangUp' }, unable.lines, 'Speed 0 for half a second')}
        </div>
        <div class="row tight">
          {action('Drain', { action: 'drain' }, undefined, 'Waits until all output has left')}
          {FLUSH_QUEUES.map((queue) =>
            action(FLUSH_LABELS[queue], { action: 'flush', queue }, undefined, `tcflush ${queue}`),
          )}
        </div>
        <div class="row tight">
          {FLOW_ACTIONS.map((flow) => action(FLOW_LABELS[flow], { action: 'flow', flow }, undefined, `tcflow ${flow}`))}
        </div>
        <p class="hint">
          {unable.break}{' '}
          {errors
            ? `Errors: ${errors.frame} frame, ${errors.parity} parity, ${errors.overrun} overrun. Breaks: ${errors.break}.`
            : unable.errorCounts}
        </p>
      </details>
    </section>
  );
}
