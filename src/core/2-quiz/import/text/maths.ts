import { DomUtils, parseDocument } from 'htmlparser2';
import { MathMLToLaTeX } from 'mathml-to-latex';

/** Code comes first, so that nothing in it is taken for maths. The bounds keep a search linear. */
const PIECES =
  /<(pre|code|textarea)\b[^]{0,20000}?<\/\1>|<script type="math\/tex[^>]{0,40}>(?<script>[^]{0,5000}?)<\/script>|(?<mathml><math\b[^]{0,20000}?<\/math>)|<[a-z][^<>]*>|\\\((?<inline>[^]{1,5000}?)\\\)|\\\[(?<display>[^]{1,5000}?)\\\]|\$\$(?<dollars>[^]{1,5000}?)\$\$|\[tex\](?<tex>[^]{1,5000}?)\[\/tex\]/gi;

type Found = Partial<
  Record<'script' | 'mathml' | 'inline' | 'display' | 'dollars' | 'tex', string>
>;

/** Replaces each formula of some HTML, however it is written, by what `lift` makes of its LaTeX. */
export function liftMaths(html: string, lift: (latex: string) => string): string {
  return html.replace(PIECES, (whole, ...rest) => {
    const { script, mathml, inline, display, dollars, tex } = rest.at(-1) as Found;
    if (script !== undefined) return lift(script);
    if (mathml !== undefined) return lift(latexOf(mathml));
    if (display !== undefined) return `<p>${lift(`\\displaystyle ${textOfHtml(display)}`)}</p>`;
    const latex = inline ?? dollars ?? tex;
    return latex === undefined ? whole : lift(textOfHtml(latex));
  });
}

function latexOf(mathml: string): string {
  const annotated = /<annotation encoding="application\/x-tex">([^<]*)/.exec(mathml)?.[1];
  return annotated === undefined ? MathMLToLaTeX.convert(mathml) : textOfHtml(annotated);
}

/** An editor leaves its tags and entities inside a formula. A bare `a<b` is no tag. */
function textOfHtml(html: string): string {
  const bare = html
    .replace(/<\/?(br|p|div)\b[^<>]*>/gi, ' ')
    .replace(/<\/?(span|strong|em|font)\b[^<>]*>/gi, '');
  return DomUtils.textContent(parseDocument(bare.replaceAll('<', '&lt;')));
}

/** As the quiz format writes it. */
export function formulaOf(latex: string): string {
  const tidy = latex
    .replace(/\\label\{[^{}]*\}/g, '')
    .replace(/\s+/g, ' ')
    .trim()
    .replaceAll('·', '\\cdot ')
    .replaceAll('`', '\\lq ');
  // Between two l's a dot is a letter of Catalan, and the text outside may have one.
  return tidy === '' ? '' : `·${tidy.replace(/^(?=l)|(?<=[l\\])$/gi, ' ')}·`;
}
