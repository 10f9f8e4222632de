// Canvas draws one of a formula question's stored sets, and marks by its stored answer. So does the script.

import { QUIZ_LIMITS } from '../../format/limits.ts';
import type { Converted } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import { escapeHtml } from '../text/escape.ts';
import { withOneBlank } from './blanks.ts';
import type { Item } from './item.ts';
import { decimalOf, keyOf, marginOf } from './numbers.ts';
import type { Wording } from './wording.ts';

const SAFE_NAME = /^[A-Za-z][A-Za-z\d_]{0,30}$/;
/** Python's keywords, and the names that the script itself uses. */
const TAKEN_NAME =
  /^(False|None|True|and|as|assert|async|await|break|class|continue|def|del|elif|else|except|finally|for|from|global|if|import|in|is|lambda|nonlocal|not|or|pass|raise|return|try|while|with|yield|random|seed|all_different|answer|value_\d+)$/;

export interface StoredSet {
  values: Map<string, string>;
  answer: string | undefined;
}

interface Formula {
  html: string;
  sets: StoredSet[];
  formulas: string[];
  tolerance: string | undefined;
}

export function calculated(item: Item, wording: Wording): Promise<Converted> {
  const definition = item.element.child('itemproc_extension', 'calculated');
  const margin = definition?.child('answer_tolerance');
  const sets = (definition?.descendants('var_set') ?? []).map((set) => ({
    values: new Map(set.children('var').map(({ attributes: { name = '' }, text }) => [name, text])),
    answer: set.child('answer')?.text,
  }));
  return formulaQuestion(wording, {
    html: item.html,
    sets,
    formulas: definition?.descendants('formula').map(({ text }) => text.trim()) ?? [],
    tolerance: marginOf(margin?.text ?? '', margin?.attributes.margin_type),
  });
}

export async function formulaQuestion(
  wording: Pick<Wording, 'prose' | 'markdown'>,
  { sets, formulas, tolerance, ...formula }: Formula,
): Promise<Converted> {
  const { prose } = wording;
  const stored = new Map(
    [...(sets[0]?.values.keys() ?? [])].map((name) => [escapeHtml(name), name]),
  );

  const names = new Map<string, string>();
  const html = formula.html.replace(/\[([^[\]]{1,200})\]/g, (whole, mark: string) => {
    const given = stored.get(mark);
    if (given === undefined) return whole;
    const isSafe = SAFE_NAME.test(given) && !TAKEN_NAME.test(given);
    const name = names.get(given) ?? (isSafe ? given : `value_${names.size + 1}`);
    names.set(given, name);
    return prose.verbatim(`\${${name}}`);
  });
  if (names.size > QUIZ_LIMITS.options)
    throw new Unsupported(`It has more than ${QUIZ_LIMITS.options} variables.`);

  const rows = sets.map((set) => rowOf(set, [...names.keys()])).filter((row) => row !== undefined);
  if (rows.length === 0)
    throw new Unsupported(
      'The file holds no set of values with its answer. Generate them in Canvas, and export again.',
    );
  if (rows.length < sets.length)
    prose.note('A set of values that are not all numbers is left out.');
  if (formulas.length > 0)
    prose.note(
      `Its script holds the answers that Canvas worked out from: ${formulas.join('; ').slice(0, 500)}`,
    );

  const question = withOneBlank(await wording.markdown(html), {
    correct: '$answer',
    compare: 'number',
    tolerance,
  });
  return { ...question, script: scriptOf([...names.values(), 'answer'], rows) };
}

function rowOf({ values, answer }: StoredSet, names: string[]): string[] | undefined {
  const row = [...names.map((name) => decimalOf(values.get(name))), keyOf(answer)];
  return row.every((value) => value !== undefined) ? row : undefined;
}

/** The values are strings, so that 2.50 is shown with its zero. */
function scriptOf(names: string[], rows: string[][]): string {
  const lines = rows.map((row) => {
    const values = row.map((value) => `"${value}"`).join(', ');
    return `    ${row.length > 1 ? `(${values})` : values},\n`;
  });
  return `${names.join(', ')} = random.choice([\n${lines.join('')}])\n`;
}

/** Undefined unless the script is just what `scriptOf` writes. */
export function setsOfScript(script: string): StoredSet[] | undefined {
  const [first = '', ...lines] = script.split('\n');
  const names = first.split(' = ')[0]?.split(', ') ?? [];
  const rows = lines.slice(0, -2).map((line) => line.match(/[^\s(),"]+/g) ?? []);
  if (names.at(-1) !== 'answer' || scriptOf(names, rows) !== script) return undefined;
  return rows.map((row) => ({
    values: new Map(names.slice(0, -1).map((name, place) => [name, row[place] ?? ''])),
    answer: row.at(-1),
  }));
}
