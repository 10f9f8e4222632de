// Which groups of students are compared. That follows from the values alone, never from the scores.
import { upsert } from '../format/upsert.ts';
import type { Question } from '../quizzes/quiz.ts';
import type { Column, Item, Pool, RandomQuestion } from './sample.ts';

/** In a group, and outside it. */
export const FEWEST_IN_GROUP = 10;

/** Numbers with more values than this are compared in ranges too. */
const FEW_VALUES = 4;

/** Of one variable, only so many of the most frequent values are compared singly. */
const MOST_SINGLE_VALUES = 100;

export interface Group {
  /** Such as `b = 7`, `b < 0` or a drawn question's name. */
  label: string;
  /** Other labels for the very same students, from variables that determine each other. */
  aliases: string[];
  /** Groups of one family are plotted together. */
  family: string;
  question: Question;
  /** The item's entries that belong to it, in order. */
  entries: number[];
  /** Those that are evidence, and their mean share of this question's points. */
  members: number[];
  mean: number;
}

type Draft = Pick<Group, 'label' | 'family' | 'question' | 'entries'> & { scores?: number[] };

/** The item's distinct groups that are large enough. `counts` says which entries are evidence. */
export function groupsOf(item: Item, counts: readonly boolean[]): Group[] {
  const students = counts.filter(Boolean).length;
  const groups: Group[] = [];
  const alike = new Map<string, Group[]>();
  for (const { scores, ...draft } of item.kind === 'pool' ? drawsOf(item) : valuesOf(item)) {
    const { entries } = draft;
    const members = entries.filter((entry) => counts[entry]);
    if (Math.min(members.length, students - members.length) < FEWEST_IN_GROUP) continue;

    const candidates = upsert(alike, `${entries.length} ${entries[0]} ${entries.at(-1)}`, () => []);
    const same = candidates.find((other) =>
      other.entries.every((each, at) => each === entries[at]),
    );
    if (same) {
      const said = [same.label, ...same.aliases];
      const isNews = !draft.label.split(', ').some((part) => said.includes(part));
      if (isNews && same.family !== draft.family) same.aliases.push(draft.label);
      continue;
    }
    const sum = entries.reduce(
      (total, entry, at) => total + (counts[entry] ? (scores?.[at] ?? item.scores[entry] ?? 0) : 0),
      0,
    );
    const group = { ...draft, aliases: [], members, mean: sum / members.length };
    candidates.push(group);
    groups.push(group);
  }
  return groups;
}

/** False if every student has had the same values. */
export function varies(item: Item): boolean {
  return item.kind === 'pool' || varyingColumns(item).length > 0;
}

function varyingColumns({ columns }: RandomQuestion): [string, Column][] {
  return [...columns].filter(([, { values }]) => values.size > 1);
}

function* drawsOf({ questions, draws }: Pool): Generator<Draft> {
  for (const question of questions) {
    const draw = draws.get(question.id);
    if (draw) yield { ...draw, label: question.file, family: 'pool', question };
  }
}

function* valuesOf(item: RandomQuestion): Generator<Draft> {
  const { question } = item;
  const columns = varyingColumns(item);
  for (const [name, column] of columns) {
    const texts = [...column.values.keys()];
    const numbers = [...column.values.values()].map(({ number }) => number);
    const singles = frequentCodes(column.codes).sort(
      ([a], [b]) => (numbers[a] ?? a) - (numbers[b] ?? b),
    );
    for (const [code, entries] of singles)
      yield { label: `${name} = ${texts[code] ?? ''}`, family: `${name} =`, question, entries };

    for (const { label, family, holds } of rangesOf(name, column)) {
      const isIn = numbers.map((number) => number !== undefined && holds(number));
      const entries: number[] = [];
      column.codes.forEach((code, entry) => isIn[code] && entries.push(entry));
      yield { label, family, question, entries };
    }
  }
  if (columns.length > 1) yield* wholeVariants(item, columns);
}

/** A variant can be hard through its values together, and through none of them alone. */
function* wholeVariants(item: RandomQuestion, columns: [string, Column][]): Generator<Draft> {
  const known = new Map<string, number>();
  const codes = item.rows.map((_, entry) =>
    upsert(known, columns.map(([, column]) => column.codes[entry]).join(), () => known.size),
  );
  const named = columns.map(([name, column]) => ({
    name,
    ...column,
    texts: [...column.values.keys()],
  }));
  for (const [, entries] of frequentCodes(codes)) {
    const label = named
      .flatMap(({ name, codes: own, texts }) => {
        const text = texts[own[entries[0] ?? 0] ?? -1];
        return text === undefined ? [] : `${name} = ${text}`;
      })
      .join(', ');
    yield { label, family: 'whole variants', question: item.question, entries };
  }
}

function frequentCodes(codes: readonly number[]): [code: number, entries: number[]][] {
  const entriesOf = new Map<number, number[]>();
  codes.forEach((code, entry) => upsert(entriesOf, code, () => []).push(entry));
  return [...entriesOf]
    .filter(([, entries]) => entries.length >= FEWEST_IN_GROUP)
    .sort(([, a], [, b]) => b.length - a.length)
    .slice(0, MOST_SINGLE_VALUES);
}

interface Range {
  label: string;
  family: string;
  holds: (number: number) => boolean;
}

/** The kinds of number that tend to make sums harder, then quarters and halves of the class. */
function rangesOf(name: string, { values, codes }: Column): Range[] {
  const known = [...values].flatMap(([text, { number }]) =>
    number === undefined ? [] : { text, number },
  );
  if (known.length < values.size || known.length <= 2) return [];
  const kinds: Range[] = [
    { label: `${name} < 0`, family: `${name} sign`, holds: (each) => each < 0 },
    { label: `${name} ≥ 0`, family: `${name} sign`, holds: (each) => each >= 0 },
    { label: `${name} not whole`, family: `${name} whole`, holds: (each) => each % 1 !== 0 },
  ];
  if (known.length <= FEW_VALUES) return kinds;

  const sorted = Float64Array.from(codes.flatMap((code) => known[code]?.number ?? [])).sort();
  const [low, middle, high] = [0.25, 0.5, 0.75].map((share) => {
    const number = sorted[Math.ceil(share * sorted.length) - 1];
    return known.find((each) => each.number === number);
  });
  const between = (family: string, from: typeof low, to: typeof low): Range => ({
    label: to
      ? `${from ? `${from.text} < ` : ''}${name} ≤ ${to.text}`
      : `${name} > ${from?.text ?? ''}`,
    family: `${name} ${family}`,
    holds: (each) => each > (from?.number ?? -Infinity) && each <= (to?.number ?? Infinity),
  });
  return [
    ...kinds,
    ...[undefined, low, middle, high].map((from, at) =>
      between('quarters', from, [low, middle, high][at]),
    ),
    between('halves', undefined, middle),
    between('halves', middle, undefined),
  ];
}
