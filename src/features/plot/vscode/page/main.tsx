import { render } from 'preact';
import 'uplot/dist/uPlot.min.css';
import './plot.css';
import { Select } from '../../../../workbench/page/controls';
import type { PlotBatch, PlotMessage } from '../protocol';
import { Chart, colorVariable, formatValue, isDashed } from './chart';
import { toCsv } from './csv';
import { PlotState } from './plot-state';

const WINDOWS = [
  [Number.POSITIVE_INFINITY, 'All points'],
  [1000, 'Last second'],
  [10_000, 'Last 10 seconds'],
  [60_000, 'Last minute'],
] as const;
const KEYS: Partial<Record<string, () => void>> = {
  '+': () => state.zoomBy(0.5),
  '-': () => state.zoomBy(2),
  ArrowLeft: () => state.panBy(-0.25),
  ArrowRight: () => state.panBy(0.25),
};

const host = acquireVsCodeApi();
const post = (message: PlotMessage) => host.postMessage(message);
const state = new PlotState();
let chart: Chart | undefined;
let frame: number | undefined;
let chartIsStale = false;

/** Makes a change, and draws once in the next frame however many there were. */
function change(action?: () => void, { redraw = true } = {}): void {
  action?.();
  chartIsStale ||= redraw;
  frame ??= requestAnimationFrame(() => {
    frame = undefined;
    render(<Page />, document.body);
    if (chartIsStale)
      chart?.draw(
        state.series.map((series) => (state.hidden.has(series.name) ? undefined : series)),
        state.range,
      );
    chartIsStale = false;
  });
}

function attachChart(element: HTMLElement | null): void {
  if (!element) return;
  chart ??= new Chart(element, {
    zoomed: (range) => change(() => state.zoomTo(range)),
    pointedAt: (time) => time !== state.pointer && change(() => (state.pointer = time), { redraw: false }),
    resized: () => change(),
  });
}

function Toolbar() {
  const isEmpty = state.series.length === 0;
  const points = Math.max(0, ...state.series.map(({ times }) => times.length));
  const button = (label: string, action: () => void, disabled = isEmpty) => (
    <button aria-disabled={disabled} onClick={() => disabled || change(action)}>
      {label}
    </button>
  );
  return (
    <header class="row tight centred">
      {button(state.isPaused ? 'Resume' : 'Pause', () => state.setPaused(!state.isPaused))}
      <label class="unseen" for="window">
        Time shown
      </label>
      <Select
        id="window"
        value={state.window}
        options={WINDOWS}
        onPick={(window) =>
          change(() => {
            state.window = window;
            state.zoomTo(undefined);
          })
        }
      />
      {button('Zoom In', () => state.zoomBy(0.5))}
      {button('Reset Zoom', () => state.zoomTo(undefined), !state.isZoomed)}
      <span class="row tight centred end">
        <span class="hint points">{points.toLocaleString('en')} points</span>
        {button('Clear', () => {
          state.clear();
          post({ type: 'cleared' });
        })}
        {button('Export CSV…', () => post({ type: 'export', csv: new TextEncoder().encode(toCsv(state.series)) }))}
      </span>
    </header>
  );
}

function Legend() {
  return (
    <div class="row legend" role="group" aria-label="Series">
      {state.series.map((series, index) => {
        const value = series.valueAt(state.pointer ?? Number.POSITIVE_INFINITY);
        const toggle = () => state.hidden.delete(series.name) || state.hidden.add(series.name);
        return (
          <label key={series.name}>
            <input type="checkbox" checked={!state.hidden.has(series.name)} onChange={() => change(toggle)} />
            <span
              class={isDashed(index) ? 'swatch dashed' : 'swatch'}
              style={{ color: `var(${colorVariable(index)})` }}
            />
            {series.name} <code>{value === undefined ? '' : formatValue(value)}</code>
          </label>
        );
      })}
    </div>
  );
}

function Status() {
  const { series, note, notUnderstood } = state;
  const waiting = 'Waiting for lines of numbers, such as "1 2 3", "a:1,b:2" or ">temp:23.5".';
  // The line is outside the live region, or a screen reader would read out every one.
  return (
    <>
      <p class="hint" role="status">
        {series.length === 0 && waiting} {note} {notUnderstood && 'The last line was not understood:'}
      </p>
      {notUnderstood && <code class="last-line">{notUnderstood}</code>}
    </>
  );
}

function Page() {
  const onWheel = (event: WheelEvent) => change(() => state.zoomBy(event.deltaY < 0 ? 0.8 : 1.25));
  return (
    <main>
      <Toolbar />
      <Status />
      <div
        class="chart"
        ref={attachChart}
        role="img"
        aria-label="The values over time. Plus and minus zoom, and the arrow keys pan."
        tabIndex={0}
        onWheel={onWheel}
        onKeyDown={({ key }) => change(KEYS[key])}
      />
      <Legend />
    </main>
  );
}

window.addEventListener('message', ({ data }: MessageEvent<PlotBatch>) => {
  change(() => state.add(data), { redraw: !state.isPaused });
  post({ type: 'more' });
});
// VS Code puts a new theme's colours into the style of the root element.
new MutationObserver(() => change()).observe(document.documentElement, { attributes: true });
change();
post({ type: 'more' });
