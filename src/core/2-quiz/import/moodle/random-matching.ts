import { piecesOf } from '../../blanks/texts.ts';
import { QUIZ_LIMITS } from '../../format/limits.ts';
import type { Converted } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import { isAbout } from './answers.ts';
import type { Filed } from './categories.ts';
import { Fields, fractionOf } from './fields.ts';
import { sourceOf } from './formats.ts';
import { matchingQuestion, type Pair } from './questions.ts';

/** Matches some short-answer questions of its category with their keys. */
export async function convertRandomMatching(
  fields: Fields,
  path: string[],
  shortAnswers: Filed[],
): Promise<Converted> {
  const { prose } = fields;
  const goesDeeper = fields.flag('subcats', true);
  const sources = shortAnswers.filter(
    (each) =>
      (goesDeeper || each.path.length === path.length) &&
      path.every((name, depth) => each.path[depth] === name),
  );
  if (sources.length > QUIZ_LIMITS.options)
    prose.note(`It draws from the first ${QUIZ_LIMITS.options} short answers of its category.`);

  const pairs: Pair[] = [];
  for (const { question } of sources.slice(0, QUIZ_LIMITS.options)) {
    const key = question.children('answer').find((answer) => isAbout(fractionOf(answer), 1));
    const left = await new Fields(question, prose).statement();
    const right = await prose.plain(piecesOf(sourceOf(key)).join('*'));
    if (left && right) pairs.push({ left, right });
  }
  const count = fields.number('choose', 2);
  const text = await fields.statement();
  if (pairs.length === count) return { content: matchingQuestion(text, pairs) };

  // A quiz holds only the images that its YAML names.
  const drawable = pairs.filter(({ left }) => !left.includes('FIG_DIR/'));
  if (drawable.length < pairs.length) prose.note('It draws no short answer that has an image.');
  if (!(count >= 1 && count <= drawable.length))
    throw new Unsupported(
      `It draws ${count} short-answer questions from its category, where the file has ${drawable.length}.`,
    );
  const numbers = Array.from({ length: count }, (_, index) => index + 1);
  const rows = numbers.map((number) => ({ left: `$left${number}`, right: `$right${number}` }));
  const script = [
    'pairs = [',
    ...drawable.map(
      ({ left, right }) => `    (${JSON.stringify(left)}, ${JSON.stringify(right)}),`,
    ),
    ']',
    `drawn = random.sample(pairs, ${numbers.length})`,
    ...numbers.map((number) => `left${number}, right${number} = drawn[${number - 1}]`),
  ];
  return { content: matchingQuestion(text, rows), script: `${script.join('\n')}\n` };
}
