// Finds the gaps of a Cloze text, such as {2:MC:=right#Well done~%50%nearly~wrong}.

import { QUIZ_LIMITS } from '../../format/limits.ts';
import { quote } from '../../format/problem.ts';
import { Unsupported } from '../limits.ts';

/** Its texts are still HTML. */
export interface Alternative {
  text: string;
  fraction: number;
  /** It has a `%n%` other than 0. */
  statesShare: boolean;
  feedback: string;
}

export interface Gap {
  kind: 'text' | 'exact text' | 'number' | 'menu' | 'ticks';
  weight: number;
  isShuffled: boolean;
  alternatives: Alternative[];
}

export interface ClozeText {
  /** One more than there are gaps. */
  texts: string[];
  gaps: Gap[];
  /** Moodle would have misread it. */
  isMended: boolean;
}

const KINDS: [RegExp, Gap['kind']][] = [
  [/^(SHORTANSWER|SA|MW)$/, 'text'],
  [/^(SHORTANSWER_C|SAC|MWC)$/, 'exact text'],
  [/^(NUMERICAL|NM)$/, 'number'],
  [/^(MULTICHOICE(_[VH]|_[VH]?S)?|MC[VH]?S?)$/, 'menu'],
  [/^(MULTIRESPONSE(_H|_H?S)?|MRH?S?)$/, 'ticks'],
];

const OPENING = /\{ ?(\d{0,9}(?:[.,]\d\d?)?) ?: ?([A-Za-z_]{2,20}) ?:/g;
const STRICT_OPENING = /^\{\d*:[A-Z_]+:$/;
const SIGNS = /\\[}#~()[\]]|&(?:amp;)?#(?=x?[\da-f]{1,7};)|\$\$|[{}#~]/gi;
const GRADE = /^(\s*)(=(?=[^]))?(?:%(-?\d+(?:[.,]\d*)?)%)?/;

const kindOf = (type: string): Gap['kind'] | undefined =>
  KINDS.find(([names]) => names.test(type.toUpperCase()))?.[1];

export function parseCloze(source: string): ClozeText {
  // A plug-in's gap must not pass for text, since that would show its key.
  const openings = [...source.matchAll(OPENING)].filter(
    ([whole, , type = '']) => kindOf(type) ?? STRICT_OPENING.test(whole),
  );
  if (openings.length > QUIZ_LIMITS.options)
    throw new Unsupported(`It has more than ${QUIZ_LIMITS.options} gaps.`);

  const cloze: ClozeText = { texts: [], gaps: [], isMended: false };
  let position = 0;
  for (const [index, { 0: whole, 1: weight, 2: type = '', index: start }] of openings.entries()) {
    const kind = kindOf(type);
    if (!kind) throw new Unsupported(`It has a gap of the unknown type ${quote(type)}.`);
    const rest = source.slice(start + whole.length, openings[index + 1]?.index);
    const body = readBody(rest);
    if (!body) throw new Unsupported(`Its gap number ${index + 1} has no closing brace.`);
    const read = body.parts.filter(([text]) => text.trim() !== '').map(readAlternative);
    cloze.texts.push(source.slice(position, start));
    cloze.gaps.push({
      kind,
      weight: weight ? Number(weight.replace(',', '.')) : 1,
      isShuffled: /S$/i.test(type),
      alternatives: read.map(({ alternative }) => alternative),
    });
    cloze.isMended ||=
      !STRICT_OPENING.test(whole) || body.isMended || read.some(({ isMended }) => isMended);
    position = start + whole.length + body.length;
  }
  cloze.texts.push(source.slice(position));
  return cloze;
}

type Part = [text: string, feedback: string];

/** Cuts a gap into its alternatives, up to its closing brace. */
function readBody(rest: string): { parts: Part[]; length: number; isMended: boolean } | undefined {
  const parts: Part[] = [];
  let [start, hash, depth] = [0, -1, 0];
  let [isInMaths, isMended] = [false, false];
  for (const { 0: sign, index } of rest.matchAll(SIGNS)) {
    if (sign === '$$') isInMaths = !isInMaths;
    else if (/[()[\]]/.test(sign)) isInMaths = /[([]/.test(sign);
    else if (sign === '{') depth++;
    else if (sign === '\\}') depth = Math.max(0, depth - 1);
    else if (sign === '\\~') isMended = true;
    else if (sign === '#' && hash === -1) hash = index;
    else if (sign === '}' && isInMaths && depth > 0) [depth, isMended] = [depth - 1, true];
    else if (sign === '}' || sign === '~') {
      const end = hash === -1 ? index : hash;
      parts.push([rest.slice(start, end), rest.slice(end + 1, index)]);
      if (sign === '}') return { parts, length: index + 1, isMended };
      [start, hash, depth, isInMaths] = [index + 1, -1, 0, false];
    }
  }
  return undefined;
}

function readAlternative([text, feedback]: Part): { alternative: Alternative; isMended: boolean } {
  const [grade = '', space, equals, share] = GRADE.exec(text) ?? [];
  const fraction = share ? Number(share.replace(',', '.')) / 100 : Number(Boolean(equals));
  const unescaped = (part: string): string => part.replace(/\\([}#~])/g, '$1').trim();
  return {
    alternative: {
      text: unescaped(text.slice(grade.length)),
      fraction,
      statesShare: Boolean(share) && share !== '0',
      feedback: unescaped(feedback),
    },
    isMended: [space, equals, share].filter(Boolean).length > 1,
  };
}
