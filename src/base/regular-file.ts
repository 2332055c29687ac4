import { stat } from 'node:fs/promises';
import { errorCode, errorMessage } from '../ports/errors';

/** Its size. A pipe or a device could block for ever, or have no end. */
export async function checkRegularFile(path: string): Promise<number> {
  const status = await stat(path).catch((error: unknown) => {
    throw new Error(
      `Cannot read ${path}: ${errorCode(error) === 'ENOENT' ? 'it does not exist.' : errorMessage(error)}`,
    );
  });
  if (!status.isFile()) throw new Error(`Cannot send ${path}: it is not an ordinary file.`);
  return status.size;
}
