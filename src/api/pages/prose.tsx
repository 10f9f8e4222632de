import type { VNode } from 'preact';
import { renderMarkdown, renderShortMarkdown } from './markdown.ts';

export function Prose({ text, id }: { text: string; id?: string }): VNode {
  return <div class="prose" id={id} dangerouslySetInnerHTML={{ __html: renderMarkdown(text) }} />;
}

export function ShortProse({ text, id }: { text: string; id?: string }): VNode {
  const html = renderShortMarkdown(text);
  return <span class="prose" id={id} dangerouslySetInnerHTML={{ __html: html }} />;
}

/** A text between questions. */
export function Passage({
  title,
  text,
  language,
}: {
  title: string;
  text: string;
  language?: string;
}): VNode {
  return (
    <section class="sheet" lang={language}>
      {title && <h2>{title}</h2>}
      <Prose text={text} />
    </section>
  );
}
