// What VS Code's terminal makes of some text, in a form that can be compared.
import xterm from '@xterm/headless';

export async function terminalAfter(text: string, { cols = 200, convertEol = true } = {}) {
  const terminal = new xterm.Terminal({ cols, rows: 50, allowProposedApi: true, convertEol, logLevel: 'off' });
  const answers: string[] = [];
  terminal.onData((answer) => answers.push(answer));
  await new Promise<void>((resolve) => terminal.write(text, resolve));
  const { active } = terminal.buffer;
  const rows = Array.from({ length: active.length }, (_, index) => active.getLine(index)!);
  const texts = rows.map((row) => row.translateToString().trimEnd());
  const count = texts.findLastIndex(Boolean) + 1;
  const result = {
    rows: texts.slice(0, count),
    /** Of each character that is not a space. */
    looks: rows.slice(0, count).map(looksOf),
    cursor: [active.cursorX, active.baseY + active.cursorY],
    answers,
  };
  terminal.dispose();
  return result;
}

const ATTRIBUTES = ['Bold', 'Dim', 'Italic', 'Underline', 'Blink', 'Inverse', 'Invisible', 'Strikethrough', 'Overline'];

function looksOf(row: xterm.IBufferLine) {
  const cells = Array.from({ length: row.length }, (_, column) => row.getCell(column)!);
  return cells
    .filter((cell) => cell.getChars().trim())
    .map((cell) =>
      [cell.getChars(), cell.getFgColor(), cell.getBgColor(), ...ATTRIBUTES.filter((name) => cell[`is${name}`]())].join(
        ' ',
      ),
    );
}
