// Canvas has one switch for the order of all answers, where each question here has its own.

import type { QuizFiles } from '../files/collect.ts';
import { isTrueOrFalse } from '../import/canvas/read.ts';
import type { Quiz } from '../quizzes/quiz.ts';
import type { Definition } from '../types/index.ts';
import { changeYaml } from './change-yaml.ts';
import { locateQuestion, textAt } from './locate.ts';
import type { FileChanges } from './merge.ts';

/** Undefined for a question that the switch is not about. */
function shuffleOf(definition: Definition): boolean | undefined {
  if (definition.type === 'FillIn')
    return Object.values(definition.items).some(({ options }) => options)
      ? definition.shuffle
      : undefined;
  return 'choices' in definition && !isTrueOrFalse(definition) ? definition.shuffle : undefined;
}

/** Whether any question does. Undefined if none has answers to shuffle. */
export function shufflesAnswers({ questions }: Quiz): boolean | undefined {
  const flags = questions.flatMap(({ definition }) => shuffleOf(definition) ?? []);
  return flags.length === 0 ? undefined : flags.includes(true);
}

export function setShuffling(
  files: QuizFiles,
  { questions }: Quiz,
  shuffles: boolean,
): FileChanges {
  const paths = questions
    .filter(({ definition }) => shuffleOf(definition) === !shuffles)
    .flatMap(({ file }) => locateQuestion(files, file));
  const rewrite = (path: string): string =>
    changeYaml(textAt(files, path), (data) => {
      data.shuffle = shuffles ? undefined : false;
    });
  return new Map(paths.map(({ yaml }) => [yaml, Buffer.from(rewrite(yaml))]));
}
