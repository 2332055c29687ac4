import {
  difference,
  flowChange,
  flowOf,
  frameChange,
  frameOf,
  namedFields,
  PANE_MODES,
  paneModeOf,
  paneTermios,
  parseSpeed,
  type Flow,
  type PaneMode,
  type Termios,
} from '../../../../termios';
import { LabelledSelect, NumberInput, type Option } from '../../../../workbench/page/controls';
import { LINE_ENDING_OPTIONS } from '../../../../workbench/page/labels';
import type { Part } from './model';

const USUAL_SPEEDS = [9600, 19200, 38400, 57600, 74880, 115200, 230400, 460800, 921600];
/** Left out where a second row of buttons would take the place of a flag. */
const RARER_SPEEDS = [74880, 230400, 460800];

const MODE_LABELS: Record<PaneMode, string> = {
  character: 'Each key at once',
  line: 'Edit a line, then send',
  raw: 'Raw',
};

/** What most people came for, with no termios in sight. */
export function Basics({ model }: Part) {
  const port = model.shown('port');
  const { session, staged } = model;
  const pane = model.shown('pane') ?? session.pane;
  const mode = paneModeOf(pane);
  const isCustom = namedFields(difference(paneTermios(mode), pane)).length > 0;
  const modes: Option<PaneMode | 'custom'>[] = PANE_MODES.map((name) => [name, MODE_LABELS[name]]);

  return (
    <section aria-label="Basic settings">
      <div class="row">
        {port && <LineBasics model={model} port={port} />}
        <LabelledSelect
          label="Pane mode"
          mark={model.mark('pane', ['icanon', 'opost'])}
          value={isCustom ? 'custom' : mode}
          options={isCustom ? [...modes, ['custom', `${MODE_LABELS[mode]}, adjusted`, true]] : modes}
          onPick={(picked) => picked !== 'custom' && model.stage('pane', paneTermios(picked))}
        />
        <LabelledSelect
          label="Line ending"
          mark={staged.lineEnding ? 'staged' : ''}
          value={staged.lineEnding ?? session.lineEnding}
          options={LINE_ENDING_OPTIONS}
          onPick={(ending) =>
            model.update((now) => ({ ...now, lineEnding: ending === session.lineEnding ? undefined : ending }))
          }
        />
      </div>
      {port && !model.unable('port', 'ospeed') && <Presets model={model} port={port} />}
    </section>
  );
}

function LineBasics({ model, port }: Part & { port: Termios }) {
  const [bits, parity = 'N', stop] = frameOf(port);
  const setFrame = (frame: string) => model.stage('port', frameChange(frame));
  const noMarkSpace = model.unable('port', 'cmspar') !== undefined;
  const flow = flowOf(port);
  const flows: Option<Flow | 'mixed'>[] = [
    ['none', 'None'],
    ['rtscts', 'RTS/CTS'],
    ['xonxoff', 'XON/XOFF'],
  ];
  const actual = model.session.port?.termios ?? port;

  return (
    <>
      <div class={`labelled ${model.mark('port', ['ospeed', 'ispeed'])}`}>
        <label for="speed">Speed</label>
        <NumberInput
          id="speed"
          value={port.ospeed}
          disabled={model.unable('port', 'ospeed') !== undefined}
          parse={parseSpeed}
          onNumber={(speed) =>
            model.stage('port', speed ? { ospeed: speed, ispeed: 0 } : { ospeed: actual.ospeed, ispeed: actual.ispeed })
          }
        />
      </div>
      <LabelledSelect
        label="Data bits"
        mark={model.mark('port', ['csize'])}
        disabled={model.unable('port', 'csize') !== undefined}
        value={port.csize}
        options={[5, 6, 7, 8].map((size) => [size, String(size)])}
        onPick={(csize) => model.stage('port', { csize })}
      />
      <LabelledSelect
        label="Parity"
        mark={model.mark('port', ['parenb', 'parodd', 'cmspar'])}
        disabled={model.unable('port', 'parenb') !== undefined}
        value={parity}
        options={[
          ['N', 'None'],
          ['E', 'Even'],
          ['O', 'Odd'],
          ['M', 'Mark', noMarkSpace],
          ['S', 'Space', noMarkSpace],
        ]}
        onPick={(picked) => setFrame(`${bits}${picked}${stop}`)}
      />
      <LabelledSelect
        label="Stop bits"
        mark={model.mark('port', ['cstopb'])}
        disabled={model.unable('port', 'cstopb') !== undefined}
        value={port.cstopb ? 2 : 1}
        options={[
          [1, '1'],
          [2, '2'],
        ]}
        onPick={(count) => model.stage('port', { cstopb: count === 2 })}
      />
      <LabelledSelect
        label="Flow control"
        mark={model.mark('port', ['crtscts', 'ixon', 'ixoff'])}
        disabled={model.unable('port', 'crtscts') !== undefined}
        value={flow}
        options={flow === 'mixed' ? [...flows, ['mixed', 'Mixed', true]] : flows}
        onPick={(picked) => picked !== 'mixed' && model.stage('port', flowChange(picked))}
      />
    </>
  );
}

function Presets({ model, port }: Part & { port: Termios }) {
  return (
    <div class="row tight" role="group" aria-label="Usual settings">
      <button class="chip" onClick={() => model.stage('port', { ospeed: 115200, ispeed: 0, ...frameChange('8N1') })}>
        115200 8N1
      </button>
      {USUAL_SPEEDS.map((speed) => (
        <button
          key={speed}
          class={RARER_SPEEDS.includes(speed) ? 'chip roomy' : 'chip'}
          aria-pressed={speed === port.ospeed}
          onClick={() => model.stage('port', { ospeed: speed, ispeed: 0 })}
        >
          {speed}
        </button>
      ))}
    </div>
  );
}
