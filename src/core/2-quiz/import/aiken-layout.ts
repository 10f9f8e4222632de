// Cuts an Aiken file into its questions. Only the `ANSWER:` lines are sure, so it works back from them.

import { linesOf } from './text/lines.ts';

const CHOICE = /^\(?([A-Za-z])[.)]\s*/;
const ANSWER = /^ANSWER\s*:\s*/i;
const EXPLANATION = /^(feedback|explanation|rationale|solution)\s*:\s*/i;

export interface Written {
  statement: string[];
  choices: { label: string; lines: string[] }[];
  /** What follows `ANSWER:`. */
  key: string | undefined;
  explanation?: string[];
}

export function* questionsOf(text: string): Generator<Written> {
  let previous: Written | undefined;
  for (const { lines, key } of stretchesOf(text)) {
    if (previous) {
      const [first = '', ...rest] = lines.splice(0, lengthOfExplanation(lines));
      yield { ...previous, explanation: [first.trim().replace(EXPLANATION, ''), ...rest] };
    }
    if (lines[0] === '') lines.shift();
    const questions = lines.length > 0 || key !== undefined ? [...cut(lines, key)] : [];
    previous = questions.pop();
    yield* questions;
  }
  if (previous) yield previous;
}

/** The lines before each `ANSWER:`, and those after the last. */
function* stretchesOf(text: string): Generator<{ lines: string[]; key?: string }> {
  let lines: string[] = [];
  for (const [line] of linesOf(text.replace(/\r\n?/g, '\n'))) {
    const trimmed = line.trim();
    if (ANSWER.test(trimmed)) {
      yield { lines, key: trimmed.replace(ANSWER, '') };
      lines = [];
    } else if (trimmed !== '' || lines.at(-1) !== '') lines.push(line.trimEnd());
  }
  yield { lines };
}

/** What clings to an `ANSWER:` line explains it, and must not become part of the next statement. */
function lengthOfExplanation(lines: string[]): number {
  const gap = lines.includes('') ? lines.indexOf('') : lines.length;
  const next = lines[gap + 1];
  const standsApart = !lines.slice(0, gap).some(labelOf) && !(next && labelOf(next));
  if (standsApart) return gap;
  return EXPLANATION.test(lines[0]?.trim() ?? '') ? 1 : 0;
}

const labelOf = (line: string): string | undefined => CHOICE.exec(line.trimStart())?.[1];

/** The lines before an `ANSWER:` are one question, unless some before it lack theirs. */
function* cut(lines: string[], key: string | undefined): Generator<Written> {
  const starts = startsOfChoices(lines);
  let from = 0;
  for (const [index, start] of starts.entries()) {
    const next = starts[index + 1];
    const end = next === undefined ? lines.length : endOfChoices(lines, start, next);
    // A statement may have a lettered list of its own.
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
