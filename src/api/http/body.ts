import busboy from 'busboy';
import type { Request } from 'express';
import { isUtf8 } from 'node:buffer';
import getRawBody from 'raw-body';
import { messageOf, Refusal } from '../../core/errors.ts';
import { quote } from '../../core/quiz/problem.ts';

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
export const DEEPEST_NESTING = 32;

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
  const body = await parse(request, bytes);
  if (body.kind === 'json') checkTexts(body.value, []);
  return body;
}

/** Reads a query string or a URL-encoded form. */
export function parseFields(encoded: string): [string, string][] {
  if (encoded.split('&', MOST_FIELDS + 1).length > MOST_FIELDS) throw tooManyFields();
  const fields = [...new URLSearchParams(encoded)];
  for (const [name, value] of fields) {
    checkTexts({ [name]: value }, []);
    if (value.includes('\ufffd') && !/%EF%BF%BD|\ufffd/i.test(encoded)) {
      throw malformed(`${quote(name)} is not encoded in UTF-8.`);
    }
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
    const size = limit >= MB ? `${limit / MB} MB` : `${limit / KB} kB`;
    throw new Refusal(
      'too_large',
      'body_too_large',
      `The body is too large: the limit is ${size}.`,
    );
  }
}

async function parse(request: Request, bytes: Buffer): Promise<Body> {
  if (request.is('multipart/form-data')) {
    const fields = await parseMultipart(request, bytes);
    for (const [name, value] of fields) checkTexts({ [name]: value }, []);
    return { kind: 'form', fields };
  }
  if (!request.is(['json', '+json', 'urlencoded'])) throw unsupportedType();
  if (!isUtf8(bytes)) throw malformed('The body is not encoded in UTF-8.');

  const text = bytes.toString().replace(/^\ufeff/, '');
  if (request.is('urlencoded') && !LOOKS_LIKE_JSON.test(text)) {
    return { kind: 'form', fields: parseFields(text) };
  }
  try {
    return { kind: 'json', value: JSON.parse(text) };
  } catch (error) {
    throw malformed(`The body is not valid JSON: ${messageOf(error)}.`);
  }
}

function parseMultipart(request: Request, bytes: Buffer): Promise<[string, FormValue][]> {
  return new Promise<[string, FormValue][]>((resolve, reject) => {
    const parts: [string, string | Buffer[]][] = [];
    const limits = { parts: MOST_FIELDS + 1, fieldSize: Infinity };
    busboy({ headers: request.headers, defParamCharset: 'utf8', limits })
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
      })
      .end(bytes);
  }).catch((error: unknown) => {
    if (error instanceof Refusal) throw error;
    throw malformed(`The multipart body is malformed: ${messageOf(error)}.`);
  });
}

/** Postgres stores neither a NUL nor half of a surrogate pair. */
function checkTexts(value: unknown, path: string[]): void {
  if (typeof value === 'string') {
    const flaw = value.includes('\0')
      ? 'a NUL character'
      : !value.isWellFormed() && 'half a character';
    if (flaw)
      throw new Refusal('invalid', 'bad_character', `${quote(path.join('.'))} holds ${flaw}.`);
  } else if (typeof value === 'object' && value !== null && !Buffer.isBuffer(value)) {
    if (path.length >= DEEPEST_NESTING) {
      throw malformed(`The body is nested more than ${DEEPEST_NESTING} levels deep.`);
    }
    for (const [key, inner] of Object.entries(value)) {
      checkTexts(key, [...path, key]);
      checkTexts(inner, [...path, key]);
    }
  }
}

function malformed(message: string): Refusal {
  return new Refusal('invalid', 'malformed_request', message);
}

function tooManyFields(): Refusal {
  return malformed(`A request may have at most ${MOST_FIELDS} parameters.`);
}

function unsupportedType(): Refusal {
  const message =
    'Content-Type must be application/json, application/x-www-form-urlencoded or multipart/form-data.';
  return new Refusal('unsupported', 'unsupported_type', message);
}
