import { setTimeout as sleep } from 'node:timers/promises';
import type { VNode } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { mapInTurns, Turn } from '#platform/timing/turns.ts';
import type { Reply } from '../http/reply.ts';
import { page, type PageOptions } from './page.tsx';

/** Renders a long page's parts ahead, one by one: a paper's maths and code can take seconds. */
export async function renderInTurns(parts: VNode[]): Promise<VNode> {
  const html = await mapInTurns(parts, (part) => renderToString(part));
  return <div class="rendered" dangerouslySetInnerHTML={{ __html: html.join('') }} />;
}

/** A browser parses all that it has before it paints, so a long page's first parts get a head start. */
const FIRST_SCREEN = 5;
const MANY_PARTS = 40;
const HEAD_START_MS = 600;

export type StreamedReply = Reply & { body: AsyncIterable<string> };

/** Marks where `streamedPage` puts its parts. */
export function StreamedParts(): VNode {
  return <template id="streamed-parts" />;
}

/** A page whose parts are sent as they are rendered. Its script starts without waiting for them. */
export function streamedPage(options: PageOptions, frame: VNode, parts: VNode[]): StreamedReply {
  const { body, ...reply } = page({ ...options, isStreamed: true }, frame);
  const [before = '', after = ''] = body.split(renderToString(<StreamedParts />));

  async function* pieces(): AsyncGenerator<string> {
    const first = parts.slice(0, FIRST_SCREEN).map((part) => renderToString(part));
    let html = before + first.join('');
    if (parts.length > MANY_PARTS) {
      yield html;
      html = '';
      await sleep(HEAD_START_MS);
    }
    const turn = new Turn();
    for (const part of parts.slice(FIRST_SCREEN)) {
      html += renderToString(part);
      if (!turn.isOver) continue;
      yield html;
      html = '';
      await turn.next();
    }
    yield html + after;
  }
  // Without the header, nginx would hold the first question back until its buffer is full.
  return { ...reply, headers: { ...reply.headers, 'X-Accel-Buffering': 'no' }, body: pieces() };
}
