// Wine 8 attaches a program to a pseudoconsole, but unlike Windows gives it no standard handles. So these open their own.
const PRELUDE = String.raw`
  const screen = new tty.WriteStream(fs.openSync('\\\\.\\CONOUT$', 'r+'));
  const readLine = (then) => fs.read(fs.openSync('\\\\.\\CONIN$', 'r+'), (_, count, bytes) => then(bytes.toString('utf8', 0, count)));
  const say = (...words) => screen.write(words.join(' ') + '\n');
`;

/** The command for a script in Windows Node, which has `say`, `screen` and `readLine`. */
export const script = (source: string, ...words: string[]) => [process.execPath, '-e', PRELUDE + source, ...words];
