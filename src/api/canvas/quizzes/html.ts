import { quizMarkdown, typeset } from '#quiz/markdown/parser.ts';

const markdown = quizMarkdown();

export const { escapeHtml } = markdown.utils;

// A client has none of KaTeX's styles, and MathML needs none.
markdown.renderer.rules.maths = (tokens, index) => {
  const formula = tokens[index]?.content ?? '';
  try {
    return typeset(formula, 'mathml');
  } catch {
    return escapeHtml(formula);
  }
};

/** Canvas's texts are HTML. */
export function htmlOf(text: string): string {
  return markdown.render(text).trim();
}

export function inlineHtmlOf(text: string): string {
  return text.trim().includes('\n') ? htmlOf(text) : markdown.renderInline(text.trim());
}
