import type { VNode } from 'preact';
import { renderMarkdown, renderShortMarkdown } from './markdown.ts';
import { type Direction, directionOfText, isolateNumbers, writingOf } from './words/direction.ts';

/** The attributes of an element that shows `text`, rendered as `html`, in the text's own direction. */
export function directed(
  text: string,
  html: string,
): { dir: Direction | undefined; dangerouslySetInnerHTML: { __html: string } } {
  const dir = directionOfText(text);
  return { dir, dangerouslySetInnerHTML: { __html: dir === 'ltr' ? html : isolateNumbers(html) } };
}

export function Prose({ text, id }: { text: string; id?: string }): VNode {
  return <div class="prose" id={id} {...directed(text, renderMarkdown(text))} />;
}

export function ShortProse({ text, id }: { text: string; id?: string }): VNode {
  return <span class="prose" id={id} {...directed(text, renderShortMarkdown(text))} />;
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
    <section class="sheet" {...writingOf(language, title, text)}>
      {title && <h2>{title}</h2>}
      <Prose text={text} />
    </section>
  );
}
