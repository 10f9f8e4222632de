import { z } from 'zod';
import { upsert } from '../format/upsert.ts';
import type { Question } from '../quizzes/quiz.ts';
import { shownOf } from '../scripts/value.ts';
import { lookUp, type Variables } from '../scripts/variables.ts';
import { type FilledLine, type Fit, Leak } from './leak.ts';
import { fill, type Line, wordingOf } from './wording.ts';

const LONGEST_SHOWN_VALUE = 200;

export const Recognised = z.object({
  file: z.string(),
  title: z.string(),
  language: z.string().nullable(),
  /** As the leak has them. */
  values: z.array(z.object({ name: z.string(), value: z.string() })),
  /** How many attempts were shown this question with these values. */
  attempts: z.int(),
});
export type Recognised = z.infer<typeof Recognised>;

/** The attempts whose values fit the leak alike. */
interface Crowd {
  fit: Fit;
  lines: FilledLine[];
  variables: Variables;
  attemptIds: number[];
}

/** One wording of a question, which the leak may be a copy of. */
interface Suspect {
  question: Question;
  language: string | null;
  lines: Line[];
  /** By what their values share with the leak. One that fits worse than `best` is null. */
  crowds: Map<string, Crowd | null>;
  best: number;
}

interface Match {
  suspect: Suspect;
  best: Crowd;
  attemptIds: number[];
}

/** Is told every wording of the questions, then every attempt's values, and then concludes. */
export class Tracer {
  readonly #leak: Leak;
  readonly #seen = new Set<string>();
  readonly #suspects = new Map<number, Suspect[]>();

  constructor(text: string) {
    this.#leak = new Leak(text);
  }

  /** The questions whose attempts are worth showing to it. */
  get questionIds(): number[] {
    return [...this.#suspects.keys()];
  }

  consider(question: Question, language: string | null): void {
    const lines = wordingOf(question);
    const key = JSON.stringify([question.id, lines]);
    if (this.#seen.has(key)) return;
    this.#seen.add(key);

    // A script may write the whole question, and then only its values can tell.
    const isPossible = question.script !== null || isRecognised(this.#leak.fit(filled(lines, {})));
    if (isPossible)
      upsert(this.#suspects, question.id, () => []).push({
        question,
        language,
        lines,
        crowds: new Map(),
        best: 1,
      });
  }

  /** An attempt's values are tried in each wording, since a leak may have been translated. */
  show(attemptId: number, { id, variables }: { id: number; variables: Variables }): void {
    for (const suspect of this.#suspects.get(id) ?? []) {
      const lines = filled(suspect.lines, variables);
      const key = lines
        .map(({ tokens }) =>
          tokens.map((token) => (token.name ? token.name + this.#leak.keyOf(token) : '')).join(' '),
        )
        .join('\n');
      const crowd = upsert(suspect.crowds, key, () => {
        const fit = this.#leak.fit(lines);
        if (fit.score < suspect.best) return null;
        suspect.best = fit.score;
        return { fit, lines, variables, attemptIds: [] };
      });
      crowd?.attemptIds.push(attemptId);
    }
  }

  /** The questions in the leak, and the attempts that were shown all of them with those values. */
  conclude(): { questions: Recognised[]; attemptIds: number[] } {
    const matches = [...this.#suspects.values()]
      .flatMap((wordings) => wordings.flatMap(matchOf).sort(bestFirst).slice(0, 1))
      .sort(bestFirst);

    // Questions that explain the same words equally well are alternatives.
    const parts: Match[][] = [];
    for (const match of matches) {
      const rivals = parts.find(([first]) => first && overlap(first, match));
      if (!rivals) parts.push([match]);
      else if (rivals[0]?.best.fit.score === match.best.fit.score) rivals.push(match);
    }
    const [first = [], ...others] = parts.map(
      (part) => new Set(part.flatMap(({ attemptIds }) => attemptIds)),
    );
    return {
      questions: parts.flat().map(describe),
      attemptIds: [...first]
        .filter((id) => others.every((ids) => ids.has(id)))
        .sort((a, b) => a - b),
    };
  }
}

function filled(lines: Line[], variables: Variables): FilledLine[] {
  return lines.map((line) => ({ isListed: line.isListed, tokens: fill(line, variables) }));
}

/** Words alone must be nearly all there. Beside values, fewer will do. */
function isRecognised({ pairs, ofLeak, ofQuestion }: Fit): boolean {
  const same = pairs.filter(({ isSame }) => isSame).length;
  if (!pairs.some(({ expected, token }) => expected.name !== undefined && token.isNumber))
    return same >= 3 && (ofLeak >= 0.8 || (ofQuestion >= 0.8 && (same >= 5 || ofLeak >= 0.5)));
  const values = pairs.filter(
    ({ expected, isSame }) => expected.name !== undefined && isSame,
  ).length;
  if (pairs.length < 2) return false;
  return (
    ofLeak >= 0.6 || (ofQuestion >= 0.5 && same >= 4) || (values >= 2 && same >= 3) || same >= 8
  );
}

function matchOf(suspect: Suspect): Match[] {
  const tied = [...suspect.crowds.values()].flatMap((crowd) =>
    crowd?.fit.score === suspect.best ? crowd : [],
  );
  const exact = tied.filter(({ fit }) => fit.pairs.every(({ isSame }) => isSame));
  const best = exact[0] ?? tied[0];
  if (!best || !isRecognised(best.fit)) return [];
  return [{ suspect, best, attemptIds: exact.flatMap(({ attemptIds }) => attemptIds) }];
}

function bestFirst(a: Match, b: Match): number {
  return b.best.fit.score - a.best.fit.score;
}

/** Whether `later` rests on a value, or mostly on words, that `earlier` has explained. */
function overlap(earlier: Match, later: Match): boolean {
  const taken = new Set(earlier.best.fit.pairs.map(({ place }) => place));
  const { pairs } = later.best.fit;
  const shared = pairs.filter(({ place }) => taken.has(place));
  return shared.length >= pairs.length / 2 || shared.some(({ expected }) => expected.name);
}

function describe({ suspect: { question, language }, best, attemptIds }: Match): Recognised {
  const { fit, lines, variables } = best;
  const names = new Set(fit.pairs.flatMap(({ expected }) => expected.name ?? []));
  const values = [...names].map((name) => {
    const own = fit.pairs.filter(({ expected }) => expected.name === name);
    const all = lines.flatMap(({ tokens }) => tokens.filter((token) => token.name === name));
    const variable = lookUp(variables, name);
    const isWhole = own.length === all.length && own.every(({ isSame }) => isSame);
    const read = own.map(
      ({ expected, token }) =>
        token.readings.find((each) => expected.readings.includes(each)) ?? token.readings[0],
    );
    const value = variable && isWhole ? shownOf(variable) : [...new Set(read)].join(' ');
    return {
      name,
      value: value.length > LONGEST_SHOWN_VALUE ? `${value.slice(0, LONGEST_SHOWN_VALUE)}…` : value,
    };
  });
  return {
    file: question.file,
    title: question.title,
    language,
    values,
    attempts: attemptIds.length,
  };
}
