import katex from 'katex';
import markdownIt, { type MarkdownIt, type StateInline } from 'markdown-it';
import { readSubOrSup } from './sub-sup.ts';

const DOT = '·';
const LITERAL_DOT = '\\·';

/** What markdown-it's own text rule passes over, less our dot. */
const PLAIN_RUN = /[^\n!#$%&*+\-:<=>@[\\\]^_`{}~·]+/y;

/** Markdown as quizzes write it: no raw HTML but `<sub>` and `<sup>`, and maths between two middle dots. */
export function quizMarkdown(): MarkdownIt {
  const markdown = markdownIt({ html: false });
  markdown.inline.ruler.at('text', readText);
  markdown.inline.ruler.after('text', 'maths', readMaths);
  markdown.inline.ruler.before('escape', 'literal_dot', readLiteralDot);
  markdown.inline.ruler.before('autolink', 'sub_sup', readSubOrSup);
  return markdown;
}

/** Typesets a formula, or throws KaTeX's ParseError. */
export function typeset(
  formula: string,
  output: 'htmlAndMathml' | 'mathml' = 'htmlAndMathml',
): string {
  return katex.renderToString(formula, { output, strict: 'ignore', maxSize: 20, maxExpand: 200 });
}

/** Whether plain text holds a dot that was meant to open or close maths. One between spaces is not. */
export function hasStrayDot(text: string): boolean {
  return [...text.matchAll(/(?<=\S)·|·(?=\S)/g)].some(({ index }) => isDelimiter(text, index));
}

function readText(state: StateInline, silent: boolean): boolean {
  PLAIN_RUN.lastIndex = state.pos;
  if (!PLAIN_RUN.test(state.src)) return false;
  const end = Math.min(PLAIN_RUN.lastIndex, state.posMax);
  if (!silent) state.pending += state.src.slice(state.pos, end);
  state.pos = end;
  return true;
}

function readLiteralDot(state: StateInline, silent: boolean): boolean {
  if (!state.src.startsWith(LITERAL_DOT, state.pos)) return false;
  if (!silent) state.push('text_special', '', 0).content = DOT;
  state.pos += LITERAL_DOT.length;
  return true;
}

function readMaths(state: StateInline, silent: boolean): boolean {
  const { src, pos } = state;
  if (!isDelimiter(src, pos)) return false;

  let end = pos + 1;
  while (end < state.posMax && src[end] !== '`' && !isDelimiter(src, end)) {
    end += src.startsWith(LITERAL_DOT, end) || src.startsWith('\\\\', end) ? 2 : 1;
  }
  if (end === pos + 1 || end >= state.posMax || src[end] !== DOT) return false;

  const formula = src.slice(pos + 1, end).replaceAll(LITERAL_DOT, '\\cdot ');
  if (!silent) state.push('maths', '', 0).content = formula;
  state.pos = end + 1;
  return true;
}

/** Between two l's the dot is a letter of Catalan, as in "col·lecció". */
function isDelimiter(text: string, index: number): boolean {
  return text[index] === DOT && text.slice(index - 1, index + 2).toLowerCase() !== 'l·l';
}
