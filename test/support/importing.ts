import { expect } from 'vitest';
import { parse } from 'yaml';
import { isError } from '#quiz/format/problem.ts';
import type { Bank } from '#quiz/import/bank.ts';
import { writeQuiz } from '#quiz/import/write.ts';
import { paperOf } from '#quiz/variants/paper.ts';
import { python } from './python.ts';
import { lint, load, variantOf } from './variants.ts';

/** Writes a bank, checks that lint finds no error, and lets a student sit it. */
export async function imported(bank: Bank, { seed = 1, language = 'en' } = {}) {
  const { files, report } = await python().withPair(([runner]) => writeQuiz(bank, runner));
  const contents = Object.fromEntries(files);
  if (files.size === 0) return { report, files };
  expect((await lint(contents)).filter(isError)).toEqual([]);
  const quiz = load(contents);
  const paper = paperOf(quiz, await variantOf(quiz, seed), language);
  return {
    report,
    files,
    quiz,
    /** The content of a question's file. */
    yamlOf: (title: string) =>
      parse(String(files.get(`${quiz.questions.find((each) => each.title === title).file}.yml`))),
    /** The question with this name, and the share of its score that an answer earns. */
    question(title: string) {
      const shown = paper.find(({ question }) => question.title === title);
      const share = (answer) => {
        const verdict = shown.judge(shown.read(answer));
        return verdict.kind === 'scored'
          ? Number((verdict.earned / verdict.possible).toFixed(4))
          : 0;
      };
      return { ...shown, share };
    },
  };
}
