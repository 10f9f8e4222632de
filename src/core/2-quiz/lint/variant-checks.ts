import { type Complaint, type Finding, isError, warning } from '../format/problem.ts';
import { textsOf } from '../format/texts.ts';
import { InvalidAnswer } from '../questions/contract.ts';
import type { Shuffle } from '../questions/shuffle.ts';
import type { Question } from '../quizzes/quiz.ts';
import { lookUp, references, type Variables } from '../scripts/variables.ts';
import type { Shown } from '../types/index.ts';
import type { Draw } from '../variants/draw.ts';

/** Finds the references that a run of the question's script leaves without a usable value. */
export function variableChecker(question: Question): (variables: Variables) => Finding[] {
  // A name cannot start with a digit, so "$5" is a price.
  const uses = textsOf(question.definition)
    .flatMap(({ path, text }) => references(text).map((names) => ({ path, names })))
    .filter(({ names }) => question.script && !/^\d/.test(names.join()));

  return (variables) =>
    uses.flatMap(({ path, names }) => {
      const [name = ''] = names;
      const variable = names.map((each) => lookUp(variables, each)).find(Boolean);
      if (!variable) return warning([...path, name], unknownVariable(name));
      const isNan = variable.kind === 'float' && variable.text === 'nan';
      return isNan ? warning([...path, name], notANumber(name)) : [];
    });
}

function unknownVariable(name: string): Complaint {
  return {
    code: 'unknown_variable',
    message: `The script gives no value to $${name}, so students see it as written.`,
    remedy: `Set ${name} to a number, text, boolean, list or dict at the script's top level.`,
  };
}

function notANumber(name: string): Complaint {
  return {
    code: 'not_a_number',
    message: `The script gives $${name} the value nan.`,
    remedy: 'Draw its inputs from a range in which the result is defined.',
  };
}

/** Answers the question with its own key, by the same code that reads and grades a student. */
export function proveKey({ instance }: Draw, shuffle: Shuffle): Finding[] {
  if (instance.findings.some(isError)) return [];
  if (earnsFullMarks(instance.show(instance.arrange(shuffle)))) return [];
  return [
    warning([], {
      code: 'key_not_full_marks',
      message: "The question's own key does not earn full marks.",
      remedy: 'Give it a key that a student can enter: an empty answer counts as unanswered.',
    }),
  ];
}

function earnsFullMarks(shown: Shown): boolean {
  if (shown.key === null) return true;
  try {
    const verdict = shown.judge(shown.read(shown.key));
    return verdict.kind === 'scored' && verdict.earned === verdict.possible;
  } catch (error) {
    if (error instanceof InvalidAnswer) return false;
    throw error;
  }
}
