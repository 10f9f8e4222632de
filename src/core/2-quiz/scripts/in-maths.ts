import { leftOf, type Position } from './formula.ts';
import { isNumber, isString, SCIENTIFIC, shownOf, type Variable } from './value.ts';

const NUMERAL = /^[-+−]?\d[\d.]*(?:\/\d+)?$/;
const ATOM = /^(?:(?:[\d.]|\{,\})+|(?:\p{L}|\\[a-zA-Z]+)(?:_.)?|\(\)|\[\])$/u;

/** The LaTeX that keeps a value one unit. `previous` is the last value, if that is its neighbour. */
export function inMaths(variable: Variable, position: Position, previous: string): string {
  if (position.isInText) return inText(variable, position);
  const latex = latexOf(variable);
  if (position.isArgument) return asGroup(latex);
  if (/^[\d.]+$/.test(latex)) return latex;

  const left = position.left === 'value' ? leftAfter(previous) : position.left;
  if (!needsBrackets(variable, outlineOf(latex), left, position.right)) return latex;
  return /[\\^]/.test(latex) ? `\\left(${latex}\\right)` : `(${latex})`;
}

function latexOf(variable: Variable): string {
  const shown = variable.latex ?? shownOf(variable);
  if (!isNumber(variable)) {
    return shown.replace(/\\[^·]|\\?·|[%\n]/g, (found) => {
      if (found.endsWith('·')) return '\\cdot ';
      return found === '%' ? '\\%' : found.startsWith('\\') ? found : ' ';
    });
  }
  if (/^-?[\d.]+$/.test(shown)) return shown;
  return shown
    .trim()
    .replace(SCIENTIFIC, '$1 \\times 10^{$2$3}')
    .replace(/^(-?)(\d+)\/(\d+)$/, '$1\\frac{$2}{$3}')
    .replace(/inf(?:inity)?$/i, '\\infty')
    .replaceAll(',', '{,}')
    .replaceAll('_', '\\_');
}

function inText(variable: Variable, { isArgument }: Position): string {
  const text = isString(variable)
    ? shownOf(variable).replace(/(?<!\\)[%&#_]/g, '\\$&')
    : shownOf(variable).replace(/[%&#_{}$]/g, '\\$&');
  const dotless = text.replaceAll('·', '\\(\\cdot\\)');
  return isArgument ? `{${dotless}}` : dotless;
}

/** A string may bring the braces of one argument, or of two. */
function asGroup(latex: string): string {
  return latex.startsWith('{') && outlineOf(latex) === '' ? latex : `{${latex}}`;
}

/** A script may draw the operator too. */
function leftAfter(previous: string): Position['left'] {
  return leftOf(/(?:\\[a-zA-Z]+|\S)(?=\s*$)/.exec(previous.slice(-20))?.[0] ?? '');
}

/** A formula's top level: `x^{n + 1} (a - b)` gives `x^ ()`. */
function outlineOf(latex: string): string {
  let outline = '';
  let depth = 0;
  const tokens = /\\(?:left|right)(?![a-z])(?:\\[a-zA-Z]+|\\?.)|\\[a-zA-Z]+|\\?./gs;
  for (const [token] of latex.matchAll(tokens)) {
    if (/^(?:[([{]$|\\left(?![a-z]))/.test(token)) {
      if (depth++ === 0 && token !== '{') outline += '()';
    } else if (/^(?:[)\]}]$|\\right(?![a-z]))/.test(token)) depth--;
    else if (depth === 0) outline += token;
  }
  return outline.trim();
}

function needsBrackets(
  variable: Variable,
  outline: string,
  left: Position['left'],
  right: Position['right'],
): boolean {
  const isSigned = /^[-+−]/.test(outline);
  const isSum = /[^_^][-+−]/.test(outline);
  const isFraction = /\\[dt]?frac|\//.test(outline);
  // Any other string may be a part of a formula, such as `+ 3x`, which its author joins on purpose.
  if (variable.kind === 'other' && variable.form !== 'expression' && !NUMERAL.test(outline)) {
    const isWhole = isString(variable) && !/[-+−]$/.test(outline) && left !== 'operand';
    return isWhole && right === 'power' && (isSigned || isSum || isFraction || /\^/.test(outline));
  }

  const isAtom = ATOM.test(outline) && !isFraction;
  if (right === 'power' && !isAtom) return true;
  if (isSum && (right === 'factor' || (left !== 'none' && left !== 'plus'))) return true;
  if (left === 'divide' || left === 'function') return !isAtom;
  // In `x^2 $b x` a number brings its own sign, while in `2$e` an expression is a factor.
  if (left === 'operand') return variable.form === 'expression' && /^[-\d]/.test(outline);
  return isSigned && left !== 'none';
}
