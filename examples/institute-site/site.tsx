import { randomUUID } from 'node:crypto';
import express, { type Response, Router } from 'express';
import type { VNode } from 'preact';
import { renderToString } from 'preact-render-to-string';
import {
  type Credentials,
  type Result,
  type SignedLaunch,
  signLaunch,
  signReviewLink,
  signStrictLaunch,
  verifyResult,
  verifyStrictResult,
} from '../../src/sdk/index.ts';
import { Forged, Home, type Receipt, ResultPage } from './pages.tsx';

// Your own site imports these from 'gradeline'.

export interface SiteSettings {
  /** Where this site is reached. Its origin is among the institute's `callback_origins`. */
  siteUrl: string;
  examUrl: string;
  /** Where the exam's invigilator watches it. */
  roomUrl?: string;
  /** Gradeline's own URL, and the institute's key and secret. */
  gradeline: Credentials & { url: string };
  /** A real site signs in one way. The demo's follows its institute, which a visitor may make strict. */
  strict?: { examId: number; isOn: () => Promise<boolean> };
}

const MOST_RECEIPTS = 100;

/** A small institute's site: it signs launches, and verifies the results that come back. */
export function instituteSite({
  siteUrl,
  examUrl,
  roomUrl,
  gradeline,
  strict,
}: SiteSettings): Router {
  // A real site keeps these in its database.
  const receipts = new Map<string, Receipt>();

  async function launchIn(lang: string): Promise<SignedLaunch> {
    // A real site takes the student from its session.
    const student =
      lang === 'en'
        ? { email: 'student@example.org', first_name: 'Demo student' }
        : { email: 'second@example.org', first_name: 'Second demo student' };
    const launch = { ...student, institute_attempt_id: randomUUID(), surl: `${siteUrl}/result` };
    return strict && (await strict.isOn())
      ? signStrictLaunch({ ...launch, lang, exam_id: strict.examId }, gradeline)
      : signLaunch({ ...launch, lang }, gradeline);
  }

  const reviewLink = (result: Result): string => signReviewLink(result, gradeline);

  /** A result comes at least twice, and may be revised. The highest revision counts. */
  function keep(fields: Result, route: 'browser' | 'server'): Receipt {
    const id = fields.attempt_id;
    let receipt = receipts.get(id);
    if (!receipt || Number(fields.revision) > Number(receipt.fields.revision)) {
      receipt = { fields, routes: new Set() };
      receipts.set(id, receipt);
    }
    receipt.routes.add(route);
    for (const old of [...receipts.keys()].slice(0, -MOST_RECEIPTS)) receipts.delete(old);
    return receipt;
  }

  const site = Router();

  site.get('/', async (_request, response) => {
    const launches = {
      'Start in English': await launchIn('en'),
      'Empezar en español': await launchIn('es'),
    };
    const newestFirst = [...receipts.values()].reverse();
    show(
      response,
      <Home {...{ siteUrl, examUrl, roomUrl, launches, reviewLink }} receipts={newestFirst} />,
    );
  });

  site.post('/result', express.text({ type: 'urlencoded' }), async (request, response) => {
    const verify = (await strict?.isOn()) ? verifyStrictResult : verifyResult;
    const fields = verify(String(request.body), gradeline.secret);
    if (!fields) {
      show(response.status(403), <Forged siteUrl={siteUrl} />);
      return;
    }

    const route = request.get('User-Agent') === 'Gradeline' ? 'server' : 'browser';
    const receipt = keep(fields, route);
    if (route === 'server') response.status(204).end();
    else
      show(
        response,
        <ResultPage siteUrl={siteUrl} receipt={receipt} reviewUrl={reviewLink(fields)} />,
      );
  });

  return site;
}

function show(response: Response, page: VNode): void {
  response.set(
    'Content-Security-Policy',
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:",
  );
  response.type('html').send(`<!doctype html>${renderToString(page)}`);
}
