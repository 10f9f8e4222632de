import { type Document, isAlias, isScalar, type Scalar, visit, type YAMLError } from 'yaml';
import { type Complaint, quote } from '../format/problem.ts';

// Where YAML reads a teacher's text as its own syntax.

export interface Trap extends Complaint {
  severity: 'error' | 'warning';
  offset: number;
}

const QUOTE_IT = "If it is text, put it between single quotes: 'like this'.";

export function explainSyntax({ code, message, pos: [offset] }: YAMLError, source: string): Trap {
  const trap = (words: string, remedy: string): Trap => ({
    severity: 'error',
    code: 'bad_yaml',
    message: words,
    remedy,
    offset,
  });
  switch (code) {
    case 'BAD_DQ_ESCAPE':
      return trap(
        `${message}.`,
        'Use single quotes: between double ones, a backslash is an escape.',
      );
    case 'MULTIPLE_DOCS':
      return trap('A second YAML document starts here.', 'Remove the "---".');
    case 'DUPLICATE_KEY': {
      const [key = ''] = source.slice(offset).split(/[:\n]/, 1);
      return trap(
        `The key ${quote(key)} is given twice.`,
        'Remove one, or start a new item with "- ".',
      );
    }
    case 'TAB_AS_INDENT':
    case 'BAD_INDENT':
      return trap(`${message}.`, 'Indent with spaces, and alike for keys that belong together.');
    default:
      return trap(
        `${message}.`,
        `Signs such as ": ", "![", "{" and "*" have a meaning in YAML. ${QUOTE_IT}`,
      );
  }
}

/** `!= 0` and `!done` are answers in a programming quiz, and no tags. Puts them back as typed. */
export function restoreTags(document: Document, source: string): void {
  visit(document, {
    Scalar(_, scalar) {
      const { tag, type, range } = scalar;
      if (!tag?.startsWith('!') || type !== 'PLAIN' || !range) return;
      const swallowed = source.slice(source.lastIndexOf(tag, range[0] - tag.length), range[0]);
      scalar.source = scalar.value = `${swallowed}${String(scalar.value)}`.trim();
      scalar.anchor = undefined;
    },
  });
}

export function findTraps(document: Document): Trap[] {
  const aliased = new Set<string>();
  const scalars: Scalar[] = [];
  visit(document, (_, node) => {
    if (isScalar(node)) scalars.push(node);
    else if (isAlias(node)) aliased.add(node.source);
  });

  return scalars.flatMap(({ value, type, range, anchor, comment }): Trap | never[] => {
    const offset = range?.[0] ?? 0;
    const lost = (text: string): Trap => {
      const message = `YAML drops ${quote(text)} from this text.`;
      return { severity: 'warning', code: 'lost_text', message, remedy: QUOTE_IT, offset };
    };
    if (typeof value === 'string' && (value.includes('\0') || !value.isWellFormed())) {
      const message = 'An escape gives a NUL or half a character, which cannot be stored.';
      return { severity: 'error', code: 'bad_yaml', message, remedy: 'Use single quotes.', offset };
    }
    if (anchor !== undefined && !aliased.has(anchor)) return lost(`&${anchor}`);
    // A real comment has a space after its sign.
    return type === 'PLAIN' && /^\w/.test(comment ?? '') ? lost(`#${comment ?? ''}`) : [];
  });
}
