import type { VNode } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { mapInTurns } from '#platform/timing/turns.ts';

/** Renders a long page's parts ahead, one by one: a paper's maths and code can take seconds. */
export async function renderInTurns(parts: VNode[]): Promise<VNode> {
  const html = await mapInTurns(parts, (part) => renderToString(part));
  return <div class="rendered" dangerouslySetInnerHTML={{ __html: html.join('') }} />;
}
