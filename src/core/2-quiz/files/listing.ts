// From the entries, pools and sections of `quiz.yml` to one list of questions.

import { QUIZ_LIMITS } from '../format/limits.ts';
import { type Points, toPoints } from '../format/points.ts';
import { error, type Finding, type Path, warning } from '../format/problem.ts';
import { type Entry, type Outline, penaltyOn } from '../quizzes/outline.ts';
import type { Question } from '../quizzes/quiz.ts';
import { type Definition, typeOf } from '../types/index.ts';
import { missing } from './validate.ts';

/** A question before its file is read. */
export interface Listed extends Omit<Question, 'id' | 'score' | 'definition' | 'script'> {
  entry: Entry;
  entryPath: Path;
  filePath: Path;
}

interface Part {
  path: Path;
  section: number | undefined;
  title?: string;
  penalty?: string;
  answer_any?: number;
  questions: Entry[];
}

export function listQuestions(outline: Outline): { listed: Listed[]; findings: Finding[] } {
  const parts: Part[] = [
    { path: [], section: undefined, questions: outline.questions ?? [] },
    ...(outline.sections ?? []).map((part, section) => ({
      ...part,
      section,
      path: ['sections', section],
    })),
  ];
  const findings = [...checkParts(outline), ...parts.flatMap(checkEntries)];
  const listed: Listed[] = [];
  for (const part of parts) {
    for (const [index, entry] of part.questions.entries()) {
      const { score = 0, pick, from } = entry;
      // A question that is worth nothing can cost something only if its own entry says so.
      const penalty = entry.penalty ?? (score > 0 ? (part.penalty ?? outline.penalty) : undefined);
      const entryPath = [...part.path, 'questions', index];
      const shared = {
        entry,
        entryPath,
        section: part.section,
        title: entry.title,
        subject: entry.subject ?? (part.title || undefined),
        penalty: (penalty && penaltyOn(score, penalty)) || undefined,
      };
      const pool = { id: listed.length, pick: pick ?? 1 };
      if (entry.file)
        listed.push({ ...shared, file: entry.file, filePath: [...entryPath, 'file'] });
      for (const [place, item] of (from ?? []).entries()) {
        const { file, title = entry.title } = typeof item === 'string' ? { file: item } : item;
        listed.push({ ...shared, file, title, pool, filePath: [...entryPath, 'from', place] });
      }
    }
  }
  if (findings.length === 0) findings.push(...checkSizes(parts, listed), ...checkTotal(outline));
  return { listed: listed.slice(0, QUIZ_LIMITS.bank), findings };
}

/** What is wrong with an entry now that its question's type is known. */
export function checkEntry(
  { entry, entryPath, filePath, pool }: Listed,
  definition: Definition,
): Finding[] {
  const { markedBy } = typeOf(definition);
  if (markedBy === 'nobody' && pool)
    return [misuse(filePath, 'A passage cannot be in a pool.', 'List it by itself.')];
  if (markedBy === 'nobody' && entry.score)
    return [misuse([...entryPath, 'score'], 'A passage has no score.', 'Remove "score".')];
  if (markedBy !== 'nobody' && entry.score === undefined) return [missing([...entryPath, 'score'])];
  if (markedBy === 'key' || pool || !entry.penalty || penaltyOn(1, entry.penalty) === 0) return [];
  const message = 'Only a question that is marked by its key can have a penalty.';
  return [warning([...entryPath, 'penalty'], { code: 'no_effect', message, remedy: 'Remove it.' })];
}

function checkParts({ questions, sections }: Outline): Finding[] {
  if (!questions && !sections) return [missing(['questions'])];
  if (!questions || !sections) return [];
  return [
    misuse(
      ['sections'],
      'A quiz has "questions" or "sections", and not both.',
      'Move the questions into a section.',
    ),
  ];
}

function checkEntries({ path, questions, answer_any }: Part): Finding[] {
  const findings = questions.flatMap(({ file, pick, from }, index) => {
    const at = (key: string): Path => [...path, 'questions', index, key];
    if (file && (pick ?? from))
      return misuse(
        at('file'),
        'An entry has a "file", or else "pick" and "from".',
        'Make it two entries.',
      );
    if (file) return [];
    if (!pick || !from) return missing(at(pick ? 'from' : from ? 'pick' : 'file'));
    return pick > from.length
      ? misuse(
          at('pick'),
          `It picks ${pick} of only ${from.length}.`,
          'Add files to "from", or pick fewer.',
        )
      : [];
  });
  if (answer_any === undefined) return findings;
  const scores = scoresOf(questions);
  const at = [...path, 'answer_any'];
  if (new Set(scores).size > 1)
    findings.push(
      misuse(
        at,
        'Students choose among questions whose scores differ.',
        'Give them one score, or move some to another section.',
      ),
    );
  if (answer_any > scores.length)
    findings.push(
      misuse(
        at,
        `It asks for ${answer_any} answers to ${scores.length} questions.`,
        'Add questions, or ask for fewer.',
      ),
    );
  return findings;
}

/** Of each question that an attempt gets. */
function scoresOf(entries: Entry[]): Points[] {
  return entries.flatMap(({ score, pick = 1 }) =>
    score === undefined ? [] : Array<Points>(pick).fill(toPoints(score)),
  );
}

function checkSizes(parts: Part[], listed: Listed[]): Finding[] {
  const { bank, questions } = QUIZ_LIMITS;
  const asked = parts.flatMap((part) => scoresOf(part.questions)).length;
  const tooMany = (message: string, remedy: string): Finding[] => [
    error([parts[1] ? 'sections' : 'questions'], { code: 'too_many_questions', message, remedy }),
  ];
  if (listed.length > bank)
    return tooMany(`The quiz has ${listed.length} questions, and may have ${bank}.`, 'Split it.');
  if (asked <= questions) return [];
  return tooMany(
    `An attempt would have ${asked} questions, and may have ${questions}.`,
    'Draw them from pools, with "pick" and "from".',
  );
}

/** What an attempt can earn. */
export function sumOfScores({ questions = [], sections = [] }: Outline): Points {
  return [{ questions, answer_any: undefined }, ...sections]
    .flatMap((part) => scoresOf(part.questions).slice(0, part.answer_any))
    .reduce((a, b) => a + b, 0);
}

function checkTotal(outline: Outline): Finding[] {
  const { total, min_score = -Infinity, sections } = outline;
  const sum = sumOfScores(outline);
  const gap = toPoints(total) - sum;
  if (gap === 0)
    return min_score < total
      ? []
      : [misuse(['min_score'], '"min_score" is not below the total.', 'Lower it.')];
  const change = `${gap > 0 ? 'Add' : 'Take away'} ${Math.abs(gap) / 100} points`;
  return [
    error([sections ? 'sections' : 'questions'], {
      code: 'bad_total',
      message: `The scores add up to ${sum / 100}, not ${total}.`,
      remedy: sum > 0 ? `${change}, or write "total: ${sum / 100}".` : `${change}.`,
    }),
  ];
}

function misuse(path: Path, message: string, remedy: string): Finding {
  return error(path, { code: 'bad_value', message, remedy });
}
