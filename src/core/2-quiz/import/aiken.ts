// Aiken: a statement, lettered choices, and a line that names the right one.

import type { Bank, Converted } from './bank.ts';
import { Unsupported } from './limits.ts';
import { choiceQuestion } from './moodle/questions.ts';
import { isOtherNotation } from './other-notations.ts';
import type { Prose } from './text/prose.ts';

const SAMPLE_LENGTH = 64 * 1024;
const MOST_LINES = 1000;

const CHOICE = /^\(?([A-Za-z])[.)]\s*/;
const ANSWER = /^ANSWER\s*:\s*/i;
const LETTERS = /^\(?[A-Z]\)?(?:\s*(?:[,;&/]|and)?\s*\b[A-Z])*\.?$/;

interface Written {
  statement: string[];
  choices: { label: string; lines: string[] }[];
  /** What follows `ANSWER:`. */
  key: string | undefined;
}

export function isAiken(text: string): boolean {
  const sample = text.slice(0, SAMPLE_LENGTH);
  if (isOtherNotation(sample)) return false;
  return [...questionsOf(sample)].some(
    ({ statement, choices, key }) =>
      statement.length > 0 && choices.length > 1 && /^\(?[A-Z]\b/i.test(key ?? ''),
  );
}

export async function readAiken(text: string, bank: Bank): Promise<void> {
  for (const question of questionsOf(text)) {
    const name = question.statement.join(' ').trim().slice(0, 60);
    await bank.add(name, (prose) => convert(question, prose));
  }
}

function* questionsOf(text: string): Generator<Written> {
  let lines: string[] = [];
  for (const [, line = ''] of text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    const trimmed = line.trim();
    if (ANSWER.test(trimmed)) {
      yield* cut(lines, trimmed.replace(ANSWER, ''));
      lines = [];
    } else if (trimmed !== '' || lines.at(-1)) lines.push(line.trimEnd());
  }
  if (lines.length > 0) yield* cut(lines, undefined);
}

const labelOf = (line: string): string | undefined => CHOICE.exec(line.trimStart())?.[1];

/** The lines before an `ANSWER:` are one question, unless some before it lack theirs. */
function* cut(lines: string[], key: string | undefined): Generator<Written> {
  const starts = startsOfChoices(lines);
  let from = 0;
  for (const [index, start] of starts.entries()) {
    const next = starts[index + 1];
    const end = next === undefined ? lines.length : endOfChoices(lines, start, next);
    // Lettered statements that the choices follow at once, or after a line with no gap before it.
    if (next !== undefined && (end === next || !looksFinished(lines, start, end))) continue;
    yield written(
      lines.slice(from, start),
      lines.slice(start, end),
      next === undefined ? key : undefined,
    );
    from = end;
  }
  if (starts.length === 0) yield { statement: lines, choices: [], key };
}

/** Each line with an A whose next label is no A, as `A. Lincoln was…` may start a statement. */
function startsOfChoices(lines: string[]): number[] {
  const labelled = lines.flatMap((line, at) => {
    const label = labelOf(line);
    return label ? [{ label, at }] : [];
  });
  const starts = labelled.filter(
    ({ label, at }, index) =>
      at > 0 && /a/i.test(label) && /[b-z]/i.test(labelled[index + 1]?.label ?? ''),
  );
  return (starts.length > 0 ? starts : labelled.filter(({ at }) => at > 0).slice(0, 1)).map(
    ({ at }) => at,
  );
}

function endOfChoices(lines: string[], start: number, next: number): number {
  return start + lines.slice(start, next).findLastIndex((line) => labelOf(line)) + 1;
}

function looksFinished(lines: string[], start: number, end: number): boolean {
  return /^[A-Z]/.test(labelOf(lines[start] ?? '') ?? '') && end > start + 1;
}

function written(statement: string[], lines: string[], key: string | undefined): Written {
  const choices: Written['choices'] = [];
  for (const line of lines.filter(Boolean)) {
    const label = labelOf(line);
    const last = choices.at(-1);
    // The `e.g.` that goes on with a choice is no label.
    const isLabel =
      label &&
      (!last ||
        /^[A-Z][.)]\s/.test(line.trim()) ||
        label.charCodeAt(0) === last.label.charCodeAt(0) + 1);
    if (isLabel) choices.push({ label, lines: [line.trim().replace(CHOICE, '')] });
    else last?.lines.push(line);
  }
  return { statement, choices, key };
}

async function convert({ statement, choices, key }: Written, prose: Prose): Promise<Converted> {
  if (choices.length < 2)
    throw new Unsupported('It has fewer than two choices, such as "A. Text".');
  if (statement.length + choices.length > MOST_LINES)
    throw new Unsupported(`It has more than ${MOST_LINES} lines.`);
  if (key === undefined) throw new Unsupported('It has no "ANSWER:" line.');
  const right = rightPlaces(
    key,
    choices.map(({ label }) => label.toUpperCase()),
    prose,
  );
  if (
    [statement, ...choices.map(({ lines }) => lines)].some(
      (lines) => lines.filter(Boolean).length > 1,
    )
  )
    prose.note('A text of several lines is kept whole. Moodle would have cut it.');
  const answers = [];
  for (const [place, { lines }] of choices.entries())
    answers.push({
      text: await prose.plain(lines.join('\n')),
      fraction: right.includes(place) ? 1 / right.length : right.length > 1 ? -1 / right.length : 0,
    });
  const text = await prose.plain(statement.join('\n'));
  return {
    content: choiceQuestion(prose, { text, answers, single: right.length === 1, shuffle: true }),
  };
}

function rightPlaces(key: string, labels: string[], prose: Prose): number[] {
  const named =
    key.length < 100 && LETTERS.test(key)
      ? key.match(/[A-Z]/g)
      : /^\(?([A-Z])(?![\p{L}\p{N}])/iu.exec(key)?.slice(1);
  if (!named) throw new Unsupported('Its "ANSWER:" line names no letter.');
  const letters = [...new Set(named.map((letter) => letter.toUpperCase()))];
  if (letters.length > 1)
    prose.note(
      'Its "ANSWER:" line names several choices, so students tick them all. Moodle would have taken the first.',
    );
  return letters.map((letter) => {
    const place = letter.charCodeAt(0) - 'A'.charCodeAt(0);
    const isUnique = labels.filter((label) => label === letter).length === 1;
    if (isUnique && labels[place] !== letter) {
      prose.note(
        'Its letters are out of order, and the choice with the named letter is right. Moodle would have counted from the top.',
      );
      return labels.indexOf(letter);
    }
    if (place >= labels.length)
      throw new Unsupported(`Its answer is ${letter}, and it has no such choice.`);
    return place;
  });
}
