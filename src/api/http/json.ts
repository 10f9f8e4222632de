import { invalid, type Refusal } from '#platform/errors.ts';
import { Turn } from '#platform/timing/turns.ts';

/** `JSON.parse` cannot be interrupted, and takes a few milliseconds for this much. */
const RUN_BYTES = 64 * 1024;

/** Forty for each row of the largest batch. More would keep the garbage collector busy. */
const MOST_MEMBERS = 2_000_000;
export const MOST_KEYS = 20_000;
export const DEEPEST_NESTING = 32;

const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] =
  Buffer.from('"\\,:[]{}');

/** Some members of a list or an object, without its brackets. */
interface Run {
  bytes: Buffer;
  /** Set if it is one long member: where its value starts, after any key and colon. */
  valueAt?: number;
}

/** As `JSON.parse`, but a long list or object is parsed in runs, with turns for other requests. */
export async function parseJson(json: Buffer, runBytes = RUN_BYTES): Promise<unknown> {
  const turn = new Turn();

  async function parse(padded: Buffer, depth: number): Promise<unknown> {
    if (turn.isOver) await turn.next();
    const bytes = padded.length > runBytes ? trimmed(padded) : padded;
    const isList = bytes[0] === OPEN_LIST;
    if (bytes.length <= runBytes || !(isList || bytes[0] === OPEN_OBJECT)) {
      const text = bytes.toString();
      if (turn.isOver) await turn.next();
      return JSON.parse(text);
    }
    if (depth === DEEPEST_NESTING) throw tooDeep();
    if (bytes.at(-1) !== (isList ? CLOSE_LIST : CLOSE_OBJECT)) {
      throw new SyntaxError('A list or an object is not closed at its end');
    }

    const runs = await runsOf(bytes.subarray(1, -1), runBytes, turn);
    if (runs.length === 1 && trimmed(bytes.subarray(1, -1)).length === 0) return isList ? [] : {};
    const members: unknown[] = [];
    for (const run of runs) {
      members.push(...(await (isList ? itemsOf(run, depth) : entriesOf(run, depth))));
      if (!isList && members.length > MOST_KEYS) throw tooManyKeys();
      if (turn.isOver) await turn.next();
    }
    return isList ? members : Object.fromEntries(members as [string, unknown][]);
  }

  async function itemsOf({ bytes, valueAt }: Run, depth: number): Promise<unknown[]> {
    if (valueAt !== undefined) return [await parse(bytes, depth + 1)];
    return filled(JSON.parse(`[${bytes.toString()}]`) as unknown[]);
  }

  async function entriesOf({ bytes, valueAt }: Run, depth: number): Promise<unknown[]> {
    const head =
      valueAt === undefined ? bytes.toString() : `${bytes.toString('utf8', 0, valueAt)}0`;
    const entries = filled(Object.entries(JSON.parse(`{${head}}`) as object));
    if (valueAt === undefined) return entries;
    return [[entries[0]?.[0], await parse(bytes.subarray(valueAt), depth + 1)]];
  }

  return parse(json, 0);
}

/** Cuts at the commas between members. Whether the runs are sound is for `JSON.parse` to say. */
async function runsOf(bytes: Buffer, runBytes: number, turn: Turn): Promise<Run[]> {
  const runs: Run[] = [];
  let [runStart, memberStart, valueStart, depth, commas] = [0, 0, 0, 0, 0];
  let [isInText, isEscaped] = [false, false];

  function endMember(end: number): void {
    if (end - memberStart > runBytes) {
      if (memberStart > runStart) runs.push({ bytes: bytes.subarray(runStart, memberStart - 1) });
      runs.push({ bytes: bytes.subarray(memberStart, end), valueAt: valueStart - memberStart });
      runStart = end + 1;
    } else if (end - runStart > runBytes / 2 || end === bytes.length) {
      runs.push({ bytes: bytes.subarray(runStart, end) });
      runStart = end + 1;
    }
    memberStart = valueStart = end + 1;
  }

  function scan(start: number, end: number): void {
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (isEscaped) isEscaped = false;
      else if (byte === QUOTE) isInText = !isInText;
      else if (isInText) isEscaped = byte === BACKSLASH;
      else if (byte === OPEN_LIST || byte === OPEN_OBJECT) depth++;
      else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth--;
      else if (byte === COLON && depth === 0) valueStart = at + 1;
      else if (byte === COMMA) {
        commas++;
        if (depth === 0) endMember(at);
      }
    }
  }

  for (let start = 0; start < bytes.length; start += runBytes) {
    scan(start, Math.min(start + runBytes, bytes.length));
    if (commas >= MOST_MEMBERS) throw beyondLimit(`has more than ${MOST_MEMBERS} values`);
    if (turn.isOver) await turn.next();
  }
  endMember(bytes.length);
  return runs;
}

/** A run of nothing stands beside a stray comma. */
function filled<Member>(members: Member[]): Member[] {
  if (members.length === 0) throw new SyntaxError('A comma has no value beside it');
  return members;
}

function trimmed(bytes: Buffer): Buffer {
  const isSpace = (byte?: number): boolean =>
    byte === 32 || byte === 10 || byte === 13 || byte === 9;
  let [start, end] = [0, bytes.length];
  while (isSpace(bytes[start])) start++;
  while (end > start && isSpace(bytes[end - 1])) end--;
  return bytes.subarray(start, end);
}

export function tooDeep(): Refusal {
  return beyondLimit(`is nested more than ${DEEPEST_NESTING} levels deep`);
}

export function tooManyKeys(): Refusal {
  return beyondLimit(`has an object with more than ${MOST_KEYS} keys`);
}

function beyondLimit(fault: string): Refusal {
  return invalid('malformed_request', `The body ${fault}.`);
}
