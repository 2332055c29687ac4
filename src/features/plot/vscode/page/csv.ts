import type { Series } from './series';

/** A spreadsheet runs a cell that begins with one of these, quoted or not. Some split cells at `;` as well. */
const FORMULA_START = /(^|[;\t])(?=\s*[=+\-@＝＋－＠])/g;

const headerCell = (label: string) =>
  `"${label
    .replace(/[\x00-\x08\x0a-\x1f\x7f]/g, ' ')
    .replace(FORMULA_START, "$1'")
    .replaceAll('"', '""')}"`;

/** One row for each line that the device printed, and one column for each series. */
export function toCsv(series: readonly Series[]): string {
  const columns = series.map(({ times, values }) => ({ times, values, next: 0 }));
  const earliest = () => Math.min(...columns.map(({ times, next }) => times[next] ?? Infinity));
  const start = earliest();
  const rows = [['time', 'seconds', ...series.map(({ name }) => headerCell(name))].join(',')];
  for (let time = start; time < Infinity; time = earliest()) {
    const cells = columns.map((column) => (column.times[column.next] === time ? column.values[column.next++] : ''));
    rows.push(`${new Date(time).toISOString()},${((time - start) / 1000).toFixed(6)},${cells.join(',')}`);
  }
  // Without the byte order mark, Excel misreads a label such as °C.
  return `\ufeff${rows.join('\r\n')}\r\n`;
}
