import { notFound } from '#platform/errors.ts';
import { linkFigures } from '#quiz/files/figures.ts';
import type { Quiz } from '#quiz/quizzes/quiz.ts';
import { findVersionFigure } from '#records/exams/versions.ts';
import type { OtherReply } from '../http/replies.ts';
import { route, type Rule } from '../http/route.ts';
import type { Links } from '../links.ts';

/** Turns each `FIG_DIR/name.png` of a text into a URL, which gives away not even the name. */
export function figureLinker(
  links: Links,
  { versionId }: { versionId: number },
  { figures }: Quiz,
): (text: string) => string {
  return (text) => linkFigures(text, figures, ({ digest }) => links.figure(versionId, digest));
}

const knownDigest: Rule<{ mediaType: string; content: Buffer }> = {
  name: "the figure's digest, which only its questions reveal",
  async check(call) {
    const digest = call.param('digest');
    const figure =
      /^[\da-f]{64}$/.test(digest) &&
      (await findVersionFigure(call.core.db, call.id('version'), digest));
    if (!figure) throw notFound('figure');
    return figure;
  },
};

const IMAGE: OtherReply = { description: 'An image', mediaTypes: ['image/*'] };

export const figureRoutes = [
  route(
    {
      method: 'get',
      path: '/figures/:version/:digest',
      rule: knownDigest,
      replies: { 200: IMAGE },
    },
    (_, { grant }) => ({
      status: 200,
      headers: {
        'Content-Type': grant.mediaType,
        'Cache-Control': 'private, max-age=31536000, immutable',
        // An SVG that is opened on its own is a document, whose scripts must not run.
        'Content-Security-Policy':
          "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox",
      },
      body: grant.content,
    }),
  ),
];
