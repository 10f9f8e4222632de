import { isUtf8 } from 'node:buffer';
import busboy from 'busboy';
import type { Request } from 'express';
import getRawBody from 'raw-body';
import { invalid, messageOf, Refusal } from '#platform/errors.ts';
import { mapInTurns, slicesOf, Turn } from '#platform/timing/turns.ts';
import { quote } from '#quiz/format/problem.ts';
import { DEEPEST_NESTING, MOST_KEYS, parseJson, tooDeep, tooManyKeys } from './json.ts';

export type FormValue = string | Buffer;

/** A form keeps its fields in order, and a file is a Buffer. */
export type Body =
  { kind: 'json'; value: unknown } | { kind: 'form'; fields: [string, FormValue][] };

export interface BodyOptions {
  bodyLimit: number;
  /** The field that a body which is only a file stands for. */
  bareFileAs?: string;
}

export const KB = 1024;
export const MB = 1024 * KB;

/** curl labels JSON as a form unless it is told otherwise, and no form starts like this. */
const LOOKS_LIKE_JSON = /^\s*(\{|\[\s*\{)/;

const MOST_FIELDS = 2000;
/** Only JSON and multipart forms carry files, which alone need more. */
const LONGEST_ENCODED_FORM = MB;

/** Reads JSON, a URL-encoded form or a multipart form. No text in it holds a NUL. */
export async function readBody(
  request: Request,
  { bodyLimit, bareFileAs }: BodyOptions,
): Promise<Body> {
  const bytes = await readBytes(request, bodyLimit);
  if (bytes.length === 0) return { kind: 'form', fields: [] };

  if (
    bareFileAs &&
    !request.is(['json', 'multipart']) &&
    !LOOKS_LIKE_JSON.test(bytes.toString('latin1', 0, 100))
  ) {
    return { kind: 'form', fields: [[bareFileAs, bytes]] };
  }
  return parse(request, bytes);
}

/** Reads a query string or a URL-encoded form. */
export function parseFields(encoded: string): [string, string][] {
  if (encoded.split('&', MOST_FIELDS + 1).length > MOST_FIELDS) throw tooManyFields();
  const fields = [...new URLSearchParams(encoded)];
  for (const [name, value] of fields) checkMember([name], value);
  const misread = fields.find(([, value]) => value.includes('\ufffd'));
  if (misread && !/%EF%BF%BD|\ufffd/i.test(encoded)) {
    throw malformed(`${quote(misread[0])} is not encoded in UTF-8.`);
  }
  return fields;
}

async function readBytes(request: Request, limit: number): Promise<Buffer> {
  if ((request.get('Content-Encoding') ?? 'identity') !== 'identity') {
    throw new Refusal('unsupported', 'unsupported_type', 'The body must not be compressed.');
  }
  try {
    return await getRawBody(request, { limit, length: request.get('Content-Length') });
  } catch (error) {
    // Closing on a client that is still sending would keep it from reading the refusal.
    request.resume();
    if (!(error instanceof Error && 'status' in error && error.status === 413)) {
      throw malformed(`The body could not be read: ${messageOf(error)}.`);
    }
    throw tooLarge(limit);
  }
}

async function parse(request: Request, bytes: Buffer): Promise<Body> {
  const type = request.is(['json', 'urlencoded', 'multipart/form-data', '+json']);
  if (!type) throw unsupportedType();
  if (type === 'multipart/form-data') {
    const fields = await parseMultipart(request, bytes);
    for (const [name, value] of fields) checkMember([name], value);
    return { kind: 'form', fields };
  }
  if (!isUtf8(bytes)) throw malformed('The body is not encoded in UTF-8.');

  const content = bytes.subarray(bytes.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0);
  if (type === 'urlencoded' && !LOOKS_LIKE_JSON.test(content.toString('latin1', 0, KB))) {
    if (content.length > LONGEST_ENCODED_FORM) throw tooLarge(LONGEST_ENCODED_FORM);
    return { kind: 'form', fields: parseFields(content.toString()) };
  }
  const value = await parseJson(content).catch((error: unknown) => {
    if (error instanceof Refusal) throw error;
    throw malformed(`The body is not valid JSON: ${messageOf(error)}.`);
  });
  await checkJson(value, [], new Turn());
  return { kind: 'json', value };
}

function parseMultipart(request: Request, bytes: Buffer): Promise<[string, FormValue][]> {
  return new Promise<[string, FormValue][]>((resolve, reject) => {
    const parts: [string, string | Buffer[]][] = [];
    const limits = { parts: MOST_FIELDS + 1, fieldSize: Infinity };
    const parser = busboy({ headers: request.headers, defParamCharset: 'utf8', limits })
      .on('field', (name, value) => parts.push([name, value]))
      .on('file', (name, stream) => {
        const chunks: Buffer[] = [];
        parts.push([name, chunks]);
        stream.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
      })
      .on('partsLimit', () => reject(tooManyFields()))
      .on('error', reject)
      .on('close', () => {
        const join = (part: string | Buffer[]): FormValue =>
          typeof part === 'string' ? part : Buffer.concat(part);
        // busboy's types do not admit that a part may lack a name.
        resolve(parts.map(([name, part]) => [name || '', join(part)]));
      });
    mapInTurns(slicesOf(bytes), (slice) => parser.write(slice)).then(() => parser.end(), reject);
  }).catch((error: unknown) => {
    if (error instanceof Refusal) throw error;
    throw malformed(`The multipart body is malformed: ${messageOf(error)}.`);
  });
}

async function checkJson(value: unknown, path: string[], turn: Turn): Promise<void> {
  if (typeof value !== 'object' || value === null) {
    checkText(path, value);
    return;
  }
  if (path.length >= DEEPEST_NESTING) throw tooDeep();
  const keys = Array.isArray(value) ? value.keys() : Object.keys(value);
  if (Array.isArray(keys) && keys.length > MOST_KEYS) throw tooManyKeys();
  for (const key of keys) {
    const inner: unknown = Reflect.get(value, key);
    const innerPath = [...path, String(key)];
    checkMember(innerPath, inner);
    if (typeof inner === 'object') await checkJson(inner, innerPath, turn);
    if (turn.isOver) await turn.next();
  }
}

function checkMember(path: string[], value: unknown): void {
  checkText(path, path.at(-1));
  checkText(path, value);
}

/** Postgres stores neither a NUL nor half of a surrogate pair. */
function checkText(path: string[], value: unknown): void {
  if (typeof value !== 'string') return;
  const flaw = value.includes('\0')
    ? 'a NUL character'
    : !value.isWellFormed() && 'half a character';
  if (flaw) throw invalid('bad_character', `${quote(path.join('.'))} holds ${flaw}.`);
}

function tooLarge(limit: number): Refusal {
  const size = limit >= MB ? `${limit / MB} MB` : `${limit / KB} kB`;
  return new Refusal('too_large', 'body_too_large', `The body is too large: the limit is ${size}.`);
}

function malformed(message: string): Refusal {
  return invalid('malformed_request', message);
}

function tooManyFields(): Refusal {
  return malformed(`A request may have at most ${MOST_FIELDS} parameters.`);
}

function unsupportedType(): Refusal {
  const message =
    'Content-Type must be application/json, application/x-www-form-urlencoded or multipart/form-data.';
  return new Refusal('unsupported', 'unsupported_type', message);
}
