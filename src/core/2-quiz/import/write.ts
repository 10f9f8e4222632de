import { Document, isMap, isSeq, visit } from 'yaml';
import { QUIZ_LIMITS } from '../format/limits.ts';
import { quote } from '../format/problem.ts';
import type { RunScripts } from '../scripts/scripts.ts';
import type { Bank, ImportedQuestion } from './bank.ts';
import { fitAttempt, fitScores, isPassage, type Item, membersOf, totalOf, worthOf } from './fit.ts';
import { QuestionFolder, YAML_STYLE } from './question-folder.ts';
import type { Report } from './report.ts';

export interface WrittenQuiz {
  title: string;
  /** Empty if nothing is left to ask. */
  files: Map<string, Buffer>;
  report: Report;
}

const LONGEST_TITLE = 60;
const NAMES_IN_A_NOTE = 3;

/** Checks each question, and writes those that pass as a quiz that passes lint. */
export async function writeQuiz(bank: Bank, runScripts: RunScripts): Promise<WrittenQuiz> {
  const folder = new QuestionFolder(bank);
  const notes = new Set(bank.notes);
  const kept: Item[] = [];
  for (const item of bank.entries) {
    const questions = await folder.admit(membersOf(item), runScripts);
    if (!('pick' in item)) kept.push(...questions);
    else if (questions.length > 0)
      kept.push({ ...item, questions, pick: Math.min(item.pick, questions.length) });
    if ('pick' in item && item.pick > questions.length)
      notes.add(
        `The group ${quote(item.title)} draws ${item.pick}, and has only ${questions.length} to draw from.`,
      );
  }
  const admitted = kept.flatMap(membersOf);
  const hasQuestions = !kept.every(isPassage);
  const items = hasQuestions ? fitAttempt(fitScores(kept, notes), notes) : [];
  const lost = hasQuestions
    ? []
    : admitted.map(({ name }) => ({ name, reason: 'It is a passage in a quiz with no question.' }));
  const skipped = [...bank.skipped, ...folder.skipped, ...lost];
  const imported = admitted.length - lost.length;
  return {
    title: bank.title,
    files: hasQuestions ? folder.finish(outlineOf(bank, items, folder)) : new Map<string, Buffer>(),
    report: {
      questions: imported + skipped.length,
      imported,
      skipped,
      notes: [...notes, ...gathered(admitted)],
    },
  };
}

function outlineOf(bank: Bank, items: Item[], folder: QuestionFolder): string {
  const entryOf = (question: ImportedQuestion): object => ({
    title: shortened(question.name),
    file: folder.fileOf(question),
  });
  const questions = items.map((item) => ({
    ...('pick' in item
      ? { title: shortened(item.title) || undefined, pick: item.pick }
      : entryOf(item)),
    score: isPassage(item) ? undefined : worthOf(item),
    penalty: item.penalty,
    subject: item.subject && shortened(item.subject),
    from: 'pick' in item ? item.questions.map(entryOf) : undefined,
  }));
  const outline = new Document(
    {
      title: shortened(bank.title, 200),
      statement: bank.statement.slice(0, QUIZ_LIMITS.textLength).toWellFormed() || undefined,
      total: totalOf(items),
      shuffle: bank.shuffle || undefined,
      // Other systems show a question's name to teachers alone, so it may give the answer away.
      hide_titles: true,
      questions,
    },
    YAML_STYLE,
  );
  visit(outline, {
    Pair(_, { key, value }) {
      if (String(key) === 'from' && isSeq(value))
        for (const item of value.items) if (isMap(item)) item.flow = true;
    },
  });
  return outline.toString(YAML_STYLE);
}

function shortened(title: string, most = LONGEST_TITLE): string {
  const line = title.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  return (line.length > most ? `${line.slice(0, most - 1)}…` : line).toWellFormed();
}

/** Each note once, with the questions that it is about. */
function gathered(questions: ImportedQuestion[]): string[] {
  const namesOf = new Map<string, string[]>();
  for (const { name, notes } of questions)
    for (const note of notes)
      namesOf
        .set(note, namesOf.get(note) ?? [])
        .get(note)
        ?.push(name);
  return [...namesOf].map(([note, names]) => {
    const more =
      names.length > NAMES_IN_A_NOTE ? ` and ${names.length - NAMES_IN_A_NOTE} more` : '';
    return `${names.slice(0, NAMES_IN_A_NOTE).map(quote).join(', ')}${more}: ${note}`;
  });
}
