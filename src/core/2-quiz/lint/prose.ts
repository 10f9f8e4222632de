import { LRUCache } from 'lru-cache';
import { messageOf } from '#platform/errors.ts';
import { linkFigures } from '../files/figures.ts';
import {
  type Complaint,
  type Finding,
  type Path,
  quote,
  suggest,
  warning,
} from '../format/problem.ts';
import type { PlacedText } from '../format/texts.ts';
import { hasStrayDot, quizMarkdown, typeset } from '../markdown/parser.ts';
import type { Figure } from '../quizzes/quiz.ts';

// Left apart from the text around it, an escaped dot is not taken for a stray one.
const markdown = quizMarkdown().disable('text_join');

const FOUND = 'found:';
const REMEMBERED_CHARACTERS = 100_000;

const PLAIN_KEYS: readonly PropertyKey[] = [
  'correct',
  'options',
  'placeholder',
  'tolerance',
  'unit',
  'units',
];

/** What a tab, a form feed and their kin were before YAML's double quotes read the backslash. */
// eslint-disable-next-line no-control-regex -- finding control characters is the point
const SWALLOWED_BACKSLASH = /[\x07-\x09\x0b-\x0d\x1b]/;

/** Markdown leaves it as text, if the data is not a bitmap. */
const REFUSED_IMAGE = /\]\(data:image\//;
const REFUSED_DATA: Complaint = {
  code: 'missing_image',
  message: 'An image that is given as data cannot be shown, so students see it as typed.',
  remedy: 'Save it as a PNG or JPEG, and write ![](data:image/png;base64,$name).',
};

/** Whether the text at a path is shown or compared as it is, and not as Markdown. */
export function isPlain(path: Path): boolean {
  return path.at(-1) !== 'hint' && path.some((key) => PLAIN_KEYS.includes(key));
}

/** Checks the maths and images of Markdown texts. Variants repeat themselves, so it remembers. */
export function proseChecker(figures: readonly Figure[]): (texts: PlacedText[]) => Finding[] {
  const known = new LRUCache<string, Complaint[]>({
    maxSize: REMEMBERED_CHARACTERS,
    sizeCalculation: (_, text) => text.length,
  });

  function check(text: string): Complaint[] {
    const linked = linkFigures(text, figures, () => FOUND);
    const tokens = markdown.parse(linked, {}).flatMap((token) => token.children ?? []);
    return tokens.flatMap((token) => {
      if (token.type === 'maths') return checkMaths(token.content);
      if (token.type === 'text' && hasStrayDot(token.content)) return unclosedMaths(token.content);
      if (token.type === 'text' && REFUSED_IMAGE.test(token.content)) return REFUSED_DATA;
      return token.type === 'image' ? checkImage(figures, String(token.attrGet('src'))) : [];
    });
  }

  return (texts) =>
    texts.flatMap(({ path, text }) => {
      if (!/·|!\[/.test(text) || isPlain(path)) return [];
      const complaints = known.get(text) ?? check(text);
      known.set(text, complaints);
      // The index keeps one text's several faults apart.
      return complaints.map((complaint, index) => warning([...path, index], complaint));
    });
}

function checkMaths(formula: string): Complaint[] {
  const complain = (reason: string, remedy: string): Complaint[] => [
    { code: 'bad_maths', message: `The maths ${quote(formula)} is faulty: ${reason}`, remedy },
  ];
  if (SWALLOWED_BACKSLASH.test(formula)) {
    return complain('YAML took a backslash for an escape.', 'Put the text in single quotes.');
  }
  try {
    typeset(formula);
    return [];
  } catch (error) {
    // KaTeX goes on to quote the formula, which we have done.
    const reason = messageOf(error).replace(/^KaTeX parse error: | at (position|end of) .*/gs, '');
    return complain(`${reason}.`, 'Correct the LaTeX. Until then students see it as typed.');
  }
}

function unclosedMaths(text: string): Complaint {
  return {
    code: 'bad_maths',
    message: `The "·" in ${quote(text)} has no partner, so students see it as typed.`,
    remedy: 'Put maths between two middle dots, and write a dot that is meant as \\·.',
  };
}

function checkImage(figures: readonly Figure[], address: string): Complaint[] {
  if (address === FOUND || address.startsWith('data:')) return [];
  const names = figures.map((figure) => `FIG_DIR/${figure.name}`);
  const remedy =
    'Put a PNG, JPEG, GIF, WebP or SVG file beside quiz.yml, and write ![](FIG_DIR/name.png).';
  return [
    {
      code: 'missing_image',
      message: `The image ${quote(address)} ${address.startsWith('FIG_DIR/') ? 'is not in the quiz' : 'does not start with FIG_DIR/'}.`,
      remedy: suggest(address, names, remedy),
    },
  ];
}
