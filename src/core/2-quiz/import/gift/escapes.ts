// While a question is cut into its parts, a character that is only text wears a mask.

const SIGNS = '\\:#={}~\n';
const FIRST_MASK = 0xe200;
const MASKS = /[\ue200-\ue207]/g;

/** Marks a place, since no masked text holds it. */
export const GAP = '\ue208';

/** Maths on one line. It holds no second opening sign, which keeps a search linear. */
export const MATHS = /\\\((?:(?!\\\().)*?\\\)|\\\[(?:(?!\\\[).)*?\\\]|\$\$.+?\$\$/g;

const LATEX_WITH_N =
  /\ue207(?=(?:eq?|u|abla|eg|ot|otin|i|mid|leq|geq|exists|ewline|subseteq|parallel)(?![a-z]))/gi;

export function mask(sign: string): string {
  return String.fromCharCode(FIRST_MASK + SIGNS.indexOf(sign));
}

/** Masks what a backslash protects. */
export function masked(source: string): string {
  return source
    .replace(/[\ue200-\ue208]/g, '\ufffd')
    .replace(/\\([\\:#={}~n])/g, (_, sign: string) => mask(sign === 'n' ? '\n' : sign));
}

/** In maths, the `\n` of a command such as `\neq` is no line break. */
export function withLatexCommands(text: string): string {
  return text.replace(MATHS, (maths) => maths.replace(LATEX_WITH_N, '\\n'));
}

/** The signs of `stillProtected` get their backslash back. */
export function unmasked(text: string, stillProtected = ''): string {
  return text.replace(MASKS, (worn) => {
    const sign = SIGNS.charAt(worn.charCodeAt(0) - FIRST_MASK);
    return stillProtected.includes(sign) ? `\\${sign}` : sign;
  });
}
