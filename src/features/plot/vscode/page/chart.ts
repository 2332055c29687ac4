import uPlot from 'uplot';
import type { Series } from './series';

export type Range = readonly [from: number, to: number];

const COLORS = [
  'charts-blue',
  'charts-red',
  'charts-green',
  'charts-yellow',
  'charts-purple',
  'terminal-ansiCyan',
  'terminal-ansiMagenta',
  'charts-foreground',
];

export const colorVariable = (index: number) => `--vscode-${COLORS[index % COLORS.length] ?? ''}`;
/** Once the colours repeat. */
export const isDashed = (index: number) => index >= COLORS.length;

/** Read at each draw, so that a new theme needs only a redraw. */
const themed = (variable: string) => () => getComputedStyle(document.body).getPropertyValue(variable);

function timeLabels(_: uPlot, times: number[], _axis: number, _space: number, step: number): string[] {
  const options = {
    hourCycle: 'h23',
    hour: '2-digit',
    minute: '2-digit',
    second: '2-digit',
    fractionalSecondDigits: step < 1000 ? 3 : undefined,
  } as const;
  const format = new Intl.DateTimeFormat('en', options);
  return times.map((time) => format.format(time));
}

export const formatValue = (value: number) => String(Number(value.toPrecision(7)));

export interface ChartEvents {
  zoomed(range: Range | undefined): void;
  pointedAt(time: number | undefined): void;
  resized(): void;
}

/** uPlot, given only as many points as there are pixels. */
export class Chart {
  private readonly plot: uPlot;

  constructor(
    private readonly element: HTMLElement,
    events: ChartEvents,
  ) {
    const line = { stroke: themed('--vscode-panel-border'), width: 1 };
    const axis = {
      stroke: themed('--vscode-foreground'),
      grid: line,
      ticks: line,
      font: `12px ${getComputedStyle(element).fontFamily}`,
    };
    const options: uPlot.Options = {
      ...this.size,
      ms: 1,
      series: [{}],
      legend: { show: false },
      axes: [
        { ...axis, space: 110, size: 30, values: timeLabels },
        { ...axis, size: 72, values: (_, values) => values.map(formatValue) },
      ],
      cursor: {
        y: false,
        points: { show: false },
        drag: { setScale: false },
        bind: {
          dblclick: () => () => {
            events.zoomed(undefined);
            return null;
          },
        },
      },
      hooks: {
        setCursor: [
          ({ cursor: { left = -1 } }) => events.pointedAt(left < 0 ? undefined : this.plot.posToVal(left, 'x')),
        ],
        setSelect: [
          ({ select: { left, width } }) => {
            if (width > 2) events.zoomed([this.plot.posToVal(left, 'x'), this.plot.posToVal(left + width, 'x')]);
            this.plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
          },
        ],
      },
    };
    this.plot = new uPlot(options, [[]], element);
    new ResizeObserver(() => {
      this.plot.setSize(this.size);
      events.resized();
    }).observe(element);
  }

  private get size() {
    return { width: this.element.clientWidth, height: this.element.clientHeight };
  }

  /** An undefined series is one that is switched off. It keeps its place, and so the others their colours. */
  draw(series: readonly (Series | undefined)[], [from, to]: Range): void {
    const { plot } = this;
    while (plot.series.length <= series.length) {
      const index = plot.series.length - 1;
      plot.addSeries({
        stroke: themed(colorVariable(index)),
        dash: isDashed(index) ? [5, 4] : [],
        width: 1,
        spanGaps: true,
        points: { size: 4, fill: themed(colorVariable(index)) },
      });
    }
    const pixels = Math.max(1, this.size.width);
    const outlines = plot.series
      .slice(1)
      .map((_, index): uPlot.AlignedData => series[index]?.outline(from, to, pixels) ?? [[], []]);
    plot.batch(() => {
      plot.setData(outlines.length > 0 ? uPlot.join(outlines) : [[]], false);
      plot.setScale('x', { min: from, max: to });
    });
  }
}
