import {
  type Complaint,
  error,
  type Finding,
  isError,
  type Path,
  warning,
} from '../format/problem.ts';
import { textsOf } from '../format/texts.ts';
import { InvalidAnswer } from '../questions/contract.ts';
import type { Shuffle } from '../questions/shuffle.ts';
import type { Question } from '../quizzes/quiz.ts';
import { type Slot, templateOf } from '../scripts/template.ts';
import type { Variable, Variables } from '../scripts/variables.ts';
import type { Shown } from '../types/index.ts';
import type { Draw } from '../variants/draw.ts';
import { isPlain } from './prose.ts';

type Use = Slot & { path: Path };

/** Finds the references that a run of the question's script leaves without a usable value. */
export function variableChecker(question: Question): (variables: Variables) => Finding[] {
  const all = textsOf(question.definition).flatMap(({ path, text }) =>
    templateOf(text).slots.map((slot) => ({ ...slot, path })),
  );
  if (!question.script) {
    const findings = checkWithoutScript(all, question.file);
    return () => findings;
  }

  const uses = all.filter(({ isEscaped }) => !isEscaped);
  return (variables) =>
    uses.flatMap((use) => {
      const name = use.names.find((each) => Object.hasOwn(variables, each));
      return checkUse(use, name === undefined ? undefined : variables[name]);
    });
}

function checkUse(use: Use, variable: Variable | undefined): Finding | never[] {
  const isNan = variable?.kind === 'float' && variable.text === 'nan';
  if (variable && !variable.fault && !isNan) return [];

  const { written } = use;
  const path = [...use.path, written];
  if (!variable) return warning(path, unknownVariable(written));
  if (variable.fault === 'type') return error(path, unusable(written, variable.text));
  if (variable.fault === 'format') return error(path, badFormat(written, variable.text));
  return warning(path, notANumber(written));
}

/** Names the first reference that is unlikely to be a price, code or TeX's `$x$`. */
function checkWithoutScript(all: Use[], file: string): Finding[] {
  const isLiteral = (use: Use): boolean => use.isEscaped || use.place === 'code';
  const meant = new Set(all.filter(isLiteral).map(({ names }) => names[0]));
  const suspect = all.find((use) => {
    const [name = ''] = use.names;
    // Only Markdown drops the backslash by itself.
    if (use.isEscaped) return isPlain(use.path);
    const isPrice = /(?:^|\W)[A-Z]{1,3}$/.test(use.before);
    return !meant.has(name) && !isPrice && !/^[A-Z_]{2,}\d*$/.test(name) && use.after[0] !== '$';
  });
  if (!suspect) return [];

  const { path, written, isEscaped } = suspect;
  const script = `${file.replace(/\.ya?ml$/i, '')}.py`;
  return [
    warning([...path, written], {
      code: 'missing_script',
      message: `The question has no script, so ${isEscaped ? '\\' : ''}${written} stays as it is written.`,
      remedy: isPlain(path)
        ? `Add ${script}. If ${written} is meant, leave that file empty and write \\${written}.`
        : `Add ${script}, or write \\${written} if the dollar sign is meant.`,
    }),
  ];
}

function unknownVariable(written: string): Complaint {
  return {
    code: 'unknown_variable',
    message: `The script gives no value to ${written}, so students see it as written.`,
    remedy: `Set it at the script's top level, or write \\${written} if the dollar sign is meant.`,
  };
}

function unusable(written: string, type: string): Complaint {
  return {
    code: 'unusable_variable',
    message: `${written} holds a value of the type "${type}", which cannot be shown.`,
    remedy: `Make it a number, text, list or SymPy expression, or write \\${written} if the dollar sign is meant.`,
  };
}

function badFormat(written: string, reason: string): Complaint {
  return {
    code: 'bad_format',
    message: `Python cannot write ${written}: ${reason}.`,
    remedy: `Use a format that suits the value, such as .2f, or write \\${written} if it is meant as it stands.`,
  };
}

function notANumber(written: string): Complaint {
  return {
    code: 'not_a_number',
    message: `The script gives ${written} the value nan.`,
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
