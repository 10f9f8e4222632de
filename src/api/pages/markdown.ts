import highlighter from 'highlight.js/lib/common';
import haskell from 'highlight.js/lib/languages/haskell';
import { LRUCache } from 'lru-cache';
import { quizMarkdown, typeset } from '#quiz/markdown/parser.ts';

/** Private-use characters, one for each blank, which Markdown and the highlighter pass through. */
export const BLANK_MARKS = /[\ue000-\ue0ff]/g;

export function blankMark(index: number): string {
  return String.fromCharCode(0xe000 + index);
}

export function blankIndex(mark: string): number {
  return mark.charCodeAt(0) - 0xe000;
}

highlighter.registerLanguage('haskell', haskell);

const markdown = quizMarkdown().set({
  highlight: (code, language) =>
    highlighter.getLanguage(language) ? highlighter.highlight(code, { language }).value : '',
});

markdown.renderer.rules.maths = (tokens, index) => {
  const formula = tokens[index]?.content ?? '';
  // A field cannot stand inside a formula, so a box marks its place and the field follows.
  const marks = formula.match(BLANK_MARKS) ?? [];
  const boxed = formula.replace(BLANK_MARKS, (mark) => `{\\boxed{?_{${blankIndex(mark) + 1}}}}`);
  try {
    return [typeset(boxed), ...marks].join(' ');
  } catch {
    return `<code>${markdown.utils.escapeHtml(formula)}</code>`;
  }
};

// Following a link must not take a student out of a running exam.
markdown.renderer.rules.link_open = (tokens, index, options, _env, renderer) => {
  tokens[index]?.attrSet('target', '_blank');
  tokens[index]?.attrSet('rel', 'noreferrer');
  return renderer.renderToken(tokens, index, options);
};

/** A hall of students opens the same texts at once. */
function cached(render: (text: string) => string): (text: string) => string {
  const rendered = new LRUCache<string, string>({
    maxSize: 8 * 2 ** 20,
    sizeCalculation: (html, text) => html.length + text.length + 1,
    memoMethod: (text) => withoutInlineStyles(render(text)),
  });
  return (text) => rendered.memo(text);
}

/** Safe HTML for a quiz's Markdown. Raw HTML in it is shown as text. */
export const renderMarkdown = cached((text) => markdown.render(text));

const renderLine = cached((text) => markdown.renderInline(text));

/** For a choice or an item, where `+`, `-1`, `>` or `3.` is an answer and not a list or a quote. */
export function renderShortMarkdown(text: string): string {
  return text.trim().includes('\n') ? renderMarkdown(text) : renderLine(text.trim());
}

/** Our policy forbids `style` attributes, which KaTeX needs. The page's script applies them. */
function withoutInlineStyles(html: string): string {
  return html.replace(/<[^>]*>/g, (tag) => tag.replace(' style="', ' data-style="'));
}
