import { oneLine } from '../../text/printable';
import { plainTextOf } from '../../record';
import { hashIn } from './addresses';
import { otherBuildNote } from './crash-annotator';
import { Decoder } from './decoder';
import { noteRow, rowsOf } from './rows';

const MOST = { characters: 256 * 1024, addresses: 10_000 };

export interface DecodedLine {
  readonly text: string;
  readonly rows: readonly string[];
}

/** Each line with its rows. Throws if there is no row to show. */
export async function decodeText(
  text: string,
  addressesIn: (line: string) => number[],
  paths: readonly string[],
  folder: string | undefined,
): Promise<DecodedLine[]> {
  const tooMuch = new Error('That is too much text. Select the crash alone.');
  if (text.length > MOST.characters) throw tooMuch;
  const lines = plainTextOf(Buffer.from(text)).trimEnd().split('\n');
  const questions = lines.map((line) => ({ addresses: addressesIn(line), hash: hashIn(line) }));
  const count = questions.reduce((sum, { addresses }) => sum + addresses.length, 0);
  if (count === 0) throw new Error('The text has no address, such as 0x400d1234.');
  if (count > MOST.addresses) throw tooMuch;

  const decoder = new Decoder();
  const { answers, problems } = await decoder.ask({ paths, questions });
  decoder.dispose();
  if (answers.every(({ decoded }) => decoded.length === 0))
    throw new Error(problems.join(' ') || `None of the addresses is in a function of ${paths.join(' or ')}.`);
  return answers.map(({ decoded, otherBuilds }, index) => {
    const notes = [
      ...(otherBuilds ? [otherBuildNote(otherBuilds)] : []),
      ...(index === answers.length - 1 ? problems : []),
    ];
    const text = (lines[index] ?? '').split('\t').map(oneLine).join('\t');
    return { text, rows: [...rowsOf(decoded, folder), ...notes.map(noteRow)] };
  });
}
