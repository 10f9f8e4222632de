import type { Request } from 'express';
import type { Particulars } from '#platform/errors.ts';
import type { Links } from '../links.ts';
import type { Body } from './body.ts';
import type { Reply } from './reply.ts';

export type QueryFields = [string, string][];

export interface Failure extends Particulars {
  status: number;
  code: string;
  message: string;
}

interface Caller {
  request: Request;
  links: Links;
  wire: Wire;
  isFromBrowser: boolean;
  language: string | null;
}

/** The conventions of one family of routes: how it spells input, and how it spells an error. */
export interface Wire {
  name: 'own' | 'canvas';
  query(fields: QueryFields): Record<string, unknown>;
  body(body: Body, query: QueryFields): unknown;
  /** A token that may be given in the query, instead of in the header. */
  tokenIn(query: QueryFields): string | undefined;
  failure(caller: Caller, failure: Failure): Reply;
}
