import { render } from 'preact';
import './editor.css';
import type { EditorMessage, EditorSnapshot, PAGE_COMMANDS, SessionView } from '../protocol';
import { ApplyBar, type Timing } from './apply-bar';
import { Basics } from './basics';
import { LayerPanel, type Browsing } from './layer-panel';
import { LinePanel } from './line-panel';
import { Model } from './model';
import { afterOutcome, NOTHING_STAGED, type Staged } from './staging';

/** VS Code destroys a hidden page, and gives this back to the next. */
interface PageState extends Browsing, Timing {
  readonly staged: Readonly<Partial<Record<number, Staged>>>;
}

const host = acquireVsCodeApi<PageState>();
const post = (message: EditorMessage) => host.postMessage(message);

let state: PageState = {
  layer: 'port',
  search: '',
  showsWords: false,
  when: 'TCSADRAIN',
  soft: false,
  staged: {},
  ...host.getState(),
};
let session: SessionView | undefined;

function update(change: Partial<PageState>): void {
  state = host.setState({ ...state, ...change });
  render(session ? <Editor key={session.id} session={session} /> : <Empty />, document.body);
}

function CommandButton({
  command,
  label,
  kind,
}: {
  command: (typeof PAGE_COMMANDS)[number];
  label: string;
  kind?: string;
}) {
  return (
    <button class={kind} onClick={() => post({ type: 'command', command })}>
      {label}
    </button>
  );
}

function Empty() {
  return (
    <main class="empty">
      <h1>No port is open</h1>
      <p>Open one, and its speed, frame, flow control and every other attribute appear here.</p>
      <div class="row tight">
        <CommandButton command="openPort" label="Open Port…" kind="primary" />
        <CommandButton command="openProfile" label="Open Profile…" />
        <CommandButton command="openDemo" label="Try the Demo Device" />
      </div>
    </main>
  );
}

function Editor({ session }: { session: SessionView }) {
  const { id, name, address, condition, port } = session;
  const staged = () => state.staged[id] ?? NOTHING_STAGED;
  const model = new Model(
    session,
    staged(),
    (change) => update({ staged: { ...state.staged, [id]: change(staged()) } }),
    (request) => post({ type: 'session', session: id, request }),
  );
  const isAway = session.state === 'released' || session.state === 'waiting';
  return (
    <>
      <main class="editor">
        <div class="overview">
          <header class="row tight centred">
            <h1>{name}</h1>
            <span class="hint">
              {address} · <span class="condition">{condition}</span>
            </span>
            <span class="end">
              {isAway && <CommandButton command="resumePort" label="Resume Port" kind="quiet" />}
              <CommandButton command="saveProfile" label="Save as Profile…" kind="quiet" />
            </span>
          </header>
          <Basics model={model} />
          {port && <LinePanel model={model} port={port} />}
        </div>
        <LayerPanel model={model} browsing={state} browse={update} />
      </main>
      <ApplyBar model={model} timing={state} setTiming={update} />
    </>
  );
}

window.addEventListener('message', ({ data }: MessageEvent<EditorSnapshot>) => {
  ({ session } = data);
  const staged = Object.fromEntries(data.sessionIds.map((id) => [id, state.staged[id]]));
  if (session) staged[session.id] = afterOutcome(staged[session.id] ?? NOTHING_STAGED, session);
  update({ staged });
});
post({ type: 'ready' });
