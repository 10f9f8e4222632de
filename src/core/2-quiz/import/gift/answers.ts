// Reads what stands between a question's braces. Its texts stay masked.

import { Unsupported } from '../limits.ts';
import { mask, MATHS } from './escapes.ts';

export interface Written {
  text: string;
  fraction: number;
  feedback: string;
}

export type Answers =
  | { kind: 'essay' }
  | { kind: 'truth'; isTrue: boolean; ifWrong: string; ifRight: string }
  | { kind: 'choice'; single: boolean; answers: Written[] }
  | { kind: 'short'; answers: Written[] }
  | { kind: 'number'; answers: Written[] }
  | { kind: 'matching'; pairs: [string, string][] };

type Note = (message: string) => void;

export const MOST_ANSWERS = 1000;

const WEIGHT = /^\s*%([-+]?\d{1,3}(?:[.,]\d*)?)%/;
const MARKUP = /<\w+(?:\s+[\w-]+="[^"<]*")+|&#\w{1,8};/g;
const SIGN_AS_TEXT =
  'A =, ~ or # without a backslash is read as part of an answer. Moodle would have cut the answer there.';

/** The answers, and the general feedback. */
export function readPart(inside: string, note: Note): [Answers, string] {
  const [written, feedback] = cutAt(inside, '####');
  const guard = (piece: string): string =>
    /\s~\S/.test(piece) ? piece : piece.replace(/[=~#]/g, mask);
  const guarded = written.replace(MATHS, guard).replace(MARKUP, guard);
  if (guarded !== written) note(SIGN_AS_TEXT);
  if (guarded.split(/[=~]/, MOST_ANSWERS + 2).length > MOST_ANSWERS + 1)
    throw new Unsupported(`It has more than ${MOST_ANSWERS} answers.`);
  return [answersOf(guarded, note), feedback];
}

function answersOf(text: string, note: Note): Answers {
  if (text === '') return { kind: 'essay' };
  if (text.startsWith('#')) return numbers(text.slice(1), note);
  const [word, feedback] = cutAt(text, '#');
  if (/^(T|F)$/.test(word) || /^(true|false)$/i.test(word)) {
    if (word !== word.toUpperCase())
      note('It is read as true or false. Moodle would have asked students to type the word.');
    const [ifWrong, ifRight] = cutAt(feedback, '#');
    return { kind: 'truth', isTrue: /^t/i.test(word), ifWrong, ifRight };
  }
  if (text.includes('~')) return choices(text, note);
  const pieces = piecesOf(text, note).map((piece) => piece.replace(/^=/, ''));
  const pairs = pieces.filter((piece) => piece.includes('->'));
  if (pairs.length < 2) return { kind: 'short', answers: graded(pieces, () => 1, note) };
  if (pairs.length < pieces.length) throw new Unsupported('One of its pairs has no "->".');
  return { kind: 'matching', pairs: pairs.map((pair) => cutAt(pair, '->')) };
}

function choices(text: string, note: Note): Answers {
  const pieces = piecesOf(text, note);
  if (pieces.length < 2) throw new Unsupported('It has only one choice.');
  const unsigned = pieces.map((piece) => piece.replace(/^[=~]/, ''));
  const isMarked = pieces.map((piece) => piece.startsWith('='));
  if (unsigned.some((piece, index) => isMarked[index] && WEIGHT.test(piece)))
    note(
      'A percentage after = is read as the weight of that choice. Moodle would have shown it as text.',
    );
  const answers = graded(unsigned, (index) => Number(isMarked[index]), note);
  return {
    kind: 'choice',
    single: answers.some(({ fraction }, at) => isMarked[at] && fraction === 1),
    answers,
  };
}

function numbers(text: string, note: Note): Answers {
  const pieces = piecesOf(text.trim(), note);
  const answers = pieces.map((piece) => {
    const answer = gradedOne(piece.replace(/^[=~]/, ''), piece.startsWith('~') ? 0 : 1);
    return piece.startsWith('~') && answer.fraction === 0 ? { ...answer, text: '*' } : answer;
  });
  return { kind: 'number', answers };
}

function graded(pieces: string[], unweighted: (index: number) => number, note: Note): Written[] {
  const allHaveFeedback = pieces.length > 1 && pieces.every((piece) => /[^#]#/.test(piece));
  return pieces.map((piece, index) => {
    // `C#` and `#include`. An export ends each weighted answer with a `#`.
    const isText =
      /^\s*#/.test(piece) || (!allHaveFeedback && !WEIGHT.test(piece) && /\b[A-G]#$/.test(piece));
    if (isText) note(SIGN_AS_TEXT);
    return gradedOne(isText ? piece.replace('#', mask) : piece, unweighted(index));
  });
}

function gradedOne(piece: string, unweighted: number): Written {
  const weight = WEIGHT.exec(piece)?.[1];
  const [text, feedback] = cutAt(piece.replace(WEIGHT, ''), '#');
  return { text, feedback, fraction: weight ? Number(weight.replace(',', '.')) / 100 : unweighted };
}

/** Cuts before each sign. Where the layout shows which signs start an answer, any other `=` is text. */
function piecesOf(text: string, note: Note): string[] {
  const signs = [...text.matchAll(/[=~]/g)].map(({ 0: sign, index }) => {
    const startsLine = index === 0 || /\n[ \t]*$/.test(text.slice(Math.max(index - 80, 0), index));
    const isSetOff = startsLine || /^\s.\S/.test(text.slice(index - 1, index + 2));
    const earns = sign === '=' || WEIGHT.test(text.slice(index + 1, index + 30));
    return { sign, index, startsLine, isSetOff, earns };
  });
  const lines = signs.filter(({ startsLine }) => startsLine);
  const tildes = signs.filter(({ sign }) => sign === '~');
  const isOnePerLine = lines.length > 1 && lines.some(({ earns }) => earns);
  const isSpaced =
    tildes.length > 0 &&
    tildes.every(({ isSetOff }) => isSetOff) &&
    signs.some(({ isSetOff, earns }) => isSetOff && earns);
  const cuts = signs.filter(
    ({ sign, isSetOff }) => sign === '~' || isSetOff || !(isOnePerLine || isSpaced),
  );
  if (cuts.length < signs.length) note(SIGN_AS_TEXT);
  const starts = [0, ...cuts.map(({ index }) => index)];
  return starts.map((start, at) => text.slice(start, starts[at + 1]).trim()).filter(Boolean);
}

function cutAt(text: string, sign: string): [string, string] {
  const at = sign === '####' ? text.lastIndexOf(sign) : text.indexOf(sign);
  return at < 0
    ? [text.trim(), '']
    : [text.slice(0, at).trim(), text.slice(at + sign.length).trim()];
}
