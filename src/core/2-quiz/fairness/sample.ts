// What the analysis keeps of an exam's attempts. It is held in columns, which take little memory.
import { digestOf } from '../files/figures.ts';
import { upsert } from '../format/upsert.ts';
import { findQuestion, type Question, type Quiz } from '../quizzes/quiz.ts';
import type { QuestionGrade } from '../scoring/grade.ts';
import { shownOf, isNumber, type Variable } from '../scripts/value.ts';
import { lookUp, type Variables } from '../scripts/variables.ts';

/** Scores and values together. Stated in docs/fairness.md. */
const MOST_CELLS = 20_000_000;

/** A longer value, such as a figure, is known by its start and a digest. */
const LONGEST_VALUE = 60;

export interface Sheet {
  attemptId: number;
  /** Only a student's first attempt is evidence. A later one can still be affected. */
  isFirst: boolean;
  version: number;
  quiz: Quiz;
  grades: readonly QuestionGrade[];
  variant: readonly { id: number; variables: Variables }[];
  /** Whether a regrade has given this question all its points, whatever the answer. */
  hasFullCredit: (questionId: number) => boolean;
}

/** Why a first attempt says nothing about a question. */
export type Absence = 'unmarked' | 'fullCredit' | 'notChosen';

/** A variable: its distinct values, and which of them each entry had. */
export interface Column {
  values: Map<string, { code: number; number: number | undefined }>;
  codes: number[];
}

/** Something drawn at random. An entry is one attempt that met it. */
interface Drawn {
  versions: Set<number>;
  /** For each entry, its attempt's place in the sample. */
  rows: number[];
  /** For each entry, the share of the points that it earned. A penalty makes that negative. */
  scores: number[];
  absences: Record<Absence, number>;
}

export interface RandomQuestion extends Drawn {
  kind: 'question';
  question: Question;
  columns: Map<string, Column>;
}

/** An entry's score is the sum over its questions, so that a student is one observation. */
export interface Pool extends Drawn {
  kind: 'pool';
  questions: Question[];
  /** By question id, the entries that drew it, and what each earned for it. */
  draws: Map<number, { entries: number[]; scores: number[] }>;
}

export type Item = RandomQuestion | Pool;

export interface Row {
  attemptId: number;
  isFirst: boolean;
  /** The same for the attempts of one version and language. */
  cohort: number;
  points: number;
  possible: number;
}

/** What one question has added to the rows' totals. */
export interface Part {
  rows: number[];
  points: number[];
  possible: number[];
}

export class Sample {
  readonly rows: Row[] = [];
  /** By the id of each question that is random or in a pool. */
  readonly parts = new Map<number, Part>();
  readonly #items = new Map<string, Item>();
  readonly #itemsOf = new WeakMap<Question, { own?: RandomQuestion; pool?: Pool }>();
  readonly #cohorts = new Map<string, number>();
  #cells = 0;

  /** In the quiz's order. */
  get items(): Item[] {
    const placeOf = (item: Item): number => questionsIn(item)[0]?.id ?? 0;
    return [...this.#items.values()].sort((a, b) => placeOf(a) - placeOf(b));
  }

  add(sheet: Sheet): void {
    const cohortKey = `${sheet.version} ${sheet.quiz.language ?? ''}`;
    const cohort = upsert(this.#cohorts, cohortKey, () => this.#cohorts.size);
    const row = {
      attemptId: sheet.attemptId,
      isFirst: sheet.isFirst,
      cohort,
      points: 0,
      possible: 0,
    };
    const variablesOf = new Map(sheet.variant.map(({ id, variables }) => [id, variables]));
    const pools = new Map<Pool, QuestionGrade[]>();

    for (const grade of sheet.grades) {
      const question = findQuestion(sheet.quiz, grade.id);
      if (!question) throw new RangeError(`A result names a missing question, ${grade.id}.`);
      if (grade.possible === 0) continue;
      const { own, pool } = this.#itemsFor(question, sheet.quiz);
      if (grade.outcome !== 'pending' && !grade.isSpare) this.#count(row, grade, own ?? pool);
      if (own && this.#enter(own, sheet, [grade])) this.#noteValues(own, variablesOf.get(grade.id));
      if (pool) upsert(pools, pool, () => []).push(grade);
    }
    for (const [pool, grades] of pools) this.#noteDraw(pool, sheet, grades);

    this.rows.push(row);
    if (this.#cells > MOST_CELLS)
      throw new RangeError(`The attempts hold more than ${MOST_CELLS} random values and scores.`);
  }

  #count(row: Row, { id, points, possible }: QuestionGrade, item: Item | undefined): void {
    row.points += points;
    row.possible += possible;
    if (!item) return;
    const part = upsert(this.parts, id, () => ({ rows: [], points: [], possible: [] }));
    part.rows.push(this.rows.length);
    part.points.push(points);
    part.possible.push(possible);
    this.#cells += 1;
  }

  /** False if the attempt says nothing about the item. */
  #enter(item: Item, sheet: Sheet, grades: QuestionGrade[]): boolean {
    item.versions.add(sheet.version);
    const absence = absenceOf(sheet, grades);
    if (absence) {
      if (sheet.isFirst) item.absences[absence] += 1;
      return false;
    }
    const chosen = grades.filter(({ isOptional }) => !isOptional);
    const sum = chosen.reduce((total, grade) => total + shareOf(grade), 0);
    item.rows.push(this.rows.length);
    item.scores.push((sum * grades.length) / chosen.length);
    return true;
  }

  #noteValues({ columns, rows }: RandomQuestion, variables: Variables = {}): void {
    for (const [name, { values, codes }] of columns) {
      const variable = lookUp(variables, name);
      if (!variable) continue;
      const known = () => ({ code: values.size, number: numberOf(variable) });
      codes[rows.length - 1] = upsert(values, textOf(variable), known).code;
      this.#cells += 1;
    }
  }

  #noteDraw(pool: Pool, sheet: Sheet, grades: QuestionGrade[]): void {
    if (!this.#enter(pool, sheet, grades)) return;
    for (const grade of grades.filter(({ isOptional }) => !isOptional)) {
      const draw = upsert(pool.draws, grade.id, () => ({ entries: [], scores: [] }));
      draw.entries.push(pool.rows.length - 1);
      draw.scores.push(shareOf(grade));
    }
  }

  /** Versions and languages share an item while its script, or its pool's list, stays the same. */
  #itemsFor(question: Question, quiz: Quiz): { own?: RandomQuestion; pool?: Pool } {
    return upsert(this.#itemsOf, question, () => ({
      own: this.#ownItem(question),
      pool: this.#poolItem(question, quiz),
    }));
  }

  #ownItem(question: Question): RandomQuestion | undefined {
    if (!question.script) return undefined;
    const item = upsert(this.#items, `${question.id} ${question.script.source}`, () => ({
      ...nothingDrawn(),
      kind: 'question' as const,
      question,
      columns: new Map(),
    }));
    if (item.kind !== 'question') return undefined;
    for (const name of question.script.names)
      upsert(item.columns, name, () => ({ values: new Map(), codes: [] }));
    return item;
  }

  #poolItem({ pool }: Question, quiz: Quiz): Pool | undefined {
    if (!pool) return undefined;
    const questions = quiz.questions.filter((each) => each.pool?.id === pool.id);
    if (questions.length <= pool.pick) return undefined;
    const ids = Uint32Array.from(questions, ({ id }) => id).sort();
    const item = upsert(this.#items, `pick ${pool.pick} of ${ids.join()}`, () => ({
      ...nothingDrawn(),
      kind: 'pool' as const,
      questions,
      draws: new Map(),
    }));
    return item.kind === 'pool' ? item : undefined;
  }
}

export function questionsIn(item: Item): Question[] {
  return item.kind === 'pool' ? item.questions : [item.question];
}

function nothingDrawn(): Drawn {
  const absences = { unmarked: 0, fullCredit: 0, notChosen: 0 };
  return { versions: new Set(), rows: [], scores: [], absences };
}

function absenceOf({ hasFullCredit }: Sheet, grades: QuestionGrade[]): Absence | undefined {
  if (grades.every(({ isOptional }) => isOptional)) return 'notChosen';
  // Otherwise the remedy for one group would make all the others look wronged.
  if (grades.some(({ id }) => hasFullCredit(id))) return 'fullCredit';
  return grades.some(({ outcome }) => outcome === 'pending') ? 'unmarked' : undefined;
}

function shareOf({ points, possible }: QuestionGrade): number {
  return points / possible;
}

function textOf(variable: Variable): string {
  const text = shownOf(variable);
  if (text.length <= LONGEST_VALUE) return text;
  return `${Array.from(text.slice(0, LONGEST_VALUE)).slice(0, 25).join('')}… (${digestOf(text).slice(0, 10)})`;
}

function numberOf(variable: Variable): number | undefined {
  if (!isNumber(variable)) return undefined;
  const [numerator, denominator = 1] = variable.text.split('/');
  const number = Number(numerator) / Number(denominator);
  return Number.isFinite(number) ? number : undefined;
}
