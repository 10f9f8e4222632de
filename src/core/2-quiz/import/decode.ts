import { isUtf8 } from 'node:buffer';
import { decodePieces, guessText, UnreadableText } from '#platform/files/decode-text.ts';
import { mapInTurns } from '#platform/timing/turns.ts';
import { quote } from '../format/problem.ts';
import { unreadableBank } from './limits.ts';

const START_BYTES = 64 * 1024;
const DECLARED = /^\s*<\?xml[^>]{0,100}encoding=["'](?!utf)([\w-]+)/i;

/** For telling formats apart, whose signs are all ASCII. It never refuses. */
export function startOf(bytes: Buffer): string {
  return guessText(bytes.subarray(0, START_BYTES));
}

/** An XML file may state its encoding itself. Editors leave that line as it is, so valid UTF-8 outranks it. */
export async function textOf(path: string, bytes: Buffer, stated?: string): Promise<string> {
  const declared = isUtf8(bytes) ? undefined : DECLARED.exec(bytes.toString('latin1', 0, 200))?.[1];
  try {
    return (await mapInTurns(decodePieces(bytes, stated ?? declared), (piece) => piece)).join('');
  } catch (error) {
    if (!(error instanceof UnreadableText)) throw error;
    throw unreadableBank(
      `${quote(path)}, line ${error.line}: ${error.message} Save it as UTF-8, or state its encoding.`,
    );
  }
}
