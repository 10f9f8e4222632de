// Moodle's calculated, calculatedsimple and calculatedmulti questions, as questions with a script.

import type { Content, Converted } from '../../bank.ts';
import type { Prose } from '../../text/prose.ts';
import type { XmlElement } from '../../xml.ts';
import type { Answer } from '../answers.ts';
import { type NumberAnswer, numberBlank } from '../blanks.ts';
import { Fields, fractionOf } from '../fields.ts';
import { sourceOf } from '../formats.ts';
import { choiceQuestion, typedQuestion } from '../questions.ts';
import { columnsOf } from './data-set.ts';
import { referenceTo, Script } from './script.ts';

const FORMULA_OR_VARIABLE = /\{=([^{}]*(?:\{[^{}]*\}[^{}]*)*)\}|\{([^{}]+)\}/g;
const ENTITIES: Record<string, string> = { '&lt;': '<', '&gt;': '>', '&amp;': '&', '&nbsp;': ' ' };
const MOST_DIGITS = 20;

/** How an answer's texts show the results of their formulas. */
type Rounding = { decimals: number } | { digits: number } | undefined;

/** Leaves the score, the subject and the feedback on each outcome to its caller. */
export async function convertCalculated(question: XmlElement, prose: Prose): Promise<Converted> {
  const columns = columnsOf(question);
  const script = new Script(columns, prose.note);
  const fieldsWith = (rounding?: Rounding): Fields =>
    new Fields(question, prose, (source) => withValues(source, script, prose, rounding));
  const fields = fieldsWith();
  if (fields.flag('synchronize', false) && columns.some(({ isShared }) => isShared))
    prose.note('It draws its own values. In Moodle, it got the same ones as other questions.');

  const text = await fields.statement();
  const instructions = await fields.markdown(question.child('instructions'));
  const isChoice = question.attributes.type === 'calculatedmulti';
  const answers: Answer[] = [];
  for (const answer of question.children('answer')) {
    const own = fieldsWith(roundingOf(new Fields(answer, prose)));
    answers.push({
      ...(isChoice
        ? { text: await own.markdown(answer) }
        : keyOf(new Fields(answer, prose), script)),
      fraction: fractionOf(answer),
      feedback: await own.markdown(answer.child('feedback')),
    });
  }
  const content: Content = isChoice
    ? choiceQuestion(prose, {
        text,
        answers,
        single: fields.flag('single', true),
        shuffle: fields.flag('shuffleanswers', false),
      })
    : typedQuestion(
        [text, instructions].filter(Boolean).join('\n\n'),
        numberBlank(prose, answers, fields.units()),
      );
  const feedback = (await fields.markdown(question.child('generalfeedback'))) || undefined;
  return { content: { ...content, feedback }, script: script.source || undefined };
}

function keyOf(answer: Fields, script: Script): Omit<NumberAnswer, 'fraction'> {
  const formula = sourceOf(answer.question);
  if (formula === '' || formula === '*') return { text: formula };
  const text = referenceTo(script.assign('answer', script.code(formula)));
  const margin = Math.abs(answer.number('tolerance', 0));
  const type = answer.number('tolerancetype', 1);
  const tidy = (value: number): number => Number(value.toPrecision(14));
  if (margin === 0) return { text };
  if (type === 2) return { text, tolerance: String(margin) };
  return { text, tolerance: type === 3 ? `factor ${tidy(1 + margin)}` : `${tidy(100 * margin)}%` };
}

function roundingOf(answer: Fields): Rounding {
  if (answer.setting('correctanswerlength') === undefined) return undefined;
  const length = Math.min(
    Math.trunc(Math.abs(answer.number('correctanswerlength', 2))),
    MOST_DIGITS,
  );
  return answer.number('correctanswerformat', 1) === 1
    ? { decimals: length }
    : { digits: Math.max(length, 1) };
}

/** Puts a stand-in for each `{a}` and `{=…}`. Other braces are LaTeX's. */
function withValues(source: string, script: Script, prose: Prose, rounding: Rounding): string {
  return source.replace(FORMULA_OR_VARIABLE, (whole, formula?: string, name?: string) => {
    const reference = formula?.trim()
      ? resultOf(formula, script, rounding)
      : script.variable(name ?? '');
    return reference === undefined ? whole : prose.verbatim(reference);
  });
}

function resultOf(formula: string, script: Script, rounding: Rounding): string {
  const code = script.code(formula.replace(/&\w{2,4};/g, (entity) => ENTITIES[entity] ?? entity));
  if (rounding && 'decimals' in rounding)
    return referenceTo(script.assign('value', code), rounding.decimals);
  return referenceTo(
    script.assign('value', rounding ? `significant(${code}, ${rounding.digits})` : `tidy(${code})`),
  );
}
