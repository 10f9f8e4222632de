import { setImmediate } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { YamlFile } from '../files/yaml.ts';
import { fileError, type Finding, type Problem } from '../format/problem.ts';
import { textsOf } from '../format/texts.ts';
import type { Question, Quiz } from '../quizzes/quiz.ts';
import type { RunScripts, Script, ScriptFailure } from '../scripts/scripts.ts';
import { type Drawing, drawQuestions } from '../variants/draw.ts';
import { shuffleFor } from '../variants/variant.ts';
import { proseChecker } from './prose.ts';
import { Tally } from './tally.ts';
import { proveKey, variableChecker } from './variant-checks.ts';

/** Two runners that share no interpreter. */
export type Runners = readonly [RunScripts, RunScripts];

const LONGEST_STRETCH_MS = 10;

/** Builds one question for seed after seed, and gathers what is wrong with it. */
export class QuestionLint {
  readonly #tally = new Tally();
  readonly #checkProse: ReturnType<typeof proseChecker>;
  readonly #checkVariables: ReturnType<typeof variableChecker>;
  #built = 0;
  #lastDrawings: Drawing[] = [];
  #failure: Problem | undefined;
  #unrepeatable: Problem | undefined;

  constructor(
    private readonly quiz: Quiz,
    private readonly question: Question,
    private readonly yaml: YamlFile,
  ) {
    this.#checkProse = proseChecker(quiz.figures);
    this.#checkVariables = variableChecker(question);
  }

  async build(seeds: readonly number[], runScripts: RunScripts): Promise<void> {
    // A script that failed once might take its full time limit on every other seed.
    if (this.#failure) return;
    // Without a script, every seed gives the same question.
    if (!this.question.script && this.#built > 0) return;
    const requests = seeds.map((seed) => ({ question: this.question, seed }));
    const drawings = await drawQuestions(requests, runScripts);

    let pausedAt = 0;
    for (const drawing of drawings) {
      // A worker that lints also starts and grades live attempts.
      if (performance.now() - pausedAt > LONGEST_STRETCH_MS) {
        await setImmediate();
        pausedAt = performance.now();
      }
      this.#check(drawing);
    }
    this.#lastDrawings = drawings;
  }

  problems(): Problem[] {
    const built = this.#built;
    const problems = this.#tally.sightings().map(({ finding, seed, variants }) => {
      const problem = this.yaml.place(finding);
      if (!this.question.script) return { ...problem, seed };
      const share = `${variants} of ${built} variants, ${percent(variants / built)}`;
      return { ...problem, message: `${problem.message} (${share})`, seed };
    });
    return [...problems, this.#failure ?? [], this.#unrepeatable ?? []].flat();
  }

  /** Runs the last seeds again, backwards, which shows a clock, other randomness or leftover state. */
  async repeat(runScripts: RunScripts): Promise<void> {
    const drawings = this.#lastDrawings.splice(0).reverse();
    const { script } = this.question;
    if (!script || this.#failure || this.#unrepeatable) return;
    const runs = drawings.map(({ seed }) => ({ script, seed }));
    const outcomes = await runScripts(runs, { givesUp: true });
    const differing =
      drawings.findLast(({ first }, index) => {
        const again = outcomes[index];
        return first.ok && again?.ok && !isDeepStrictEqual(first.variables, again.variables);
      }) ?? drawings[outcomes.findIndex(({ ok }) => !ok)];
    if (differing) this.#unrepeatable = unrepeatable(script, differing.seed);
  }

  #check({ seed, first, kept }: Drawing): void {
    if (!first.ok || !kept.ok) {
      const failure = [first, kept].find((draw) => !draw.ok);
      const { script } = this.question;
      if (script && failure) this.#failure ??= scriptFailed(script, failure, seed);
      return;
    }
    this.#built += 1;
    const findings: Finding[] = [
      ...first.instance.findings,
      ...this.#checkVariables(first.variables),
      ...this.#checkProse(textsOf(kept.instance.definition)),
      ...proveKey(kept, shuffleFor(this.quiz, seed)),
    ];
    this.#tally.add(seed, findings);
  }
}

function percent(share: number): string {
  return share.toLocaleString('en', { style: 'percent', maximumFractionDigits: 1 });
}

function scriptFailed({ file }: Script, { message, line }: ScriptFailure, seed: number): Problem {
  const remedy = `Mend the script. To repeat the failure, run it after random.seed(${seed}).`;
  return { ...fileError(file, { code: 'script_failed', message, remedy }, line ?? 1), seed };
}

function unrepeatable({ file }: Script, seed: number): Problem {
  const problem = fileError(file, {
    code: 'unrepeatable_script',
    message: 'The script gives two different results for one seed, so a regrade cannot repeat it.',
    remedy:
      'Give each generator that the script makes the global "seed", read no clock, and keep nothing on a module.',
  });
  return { ...problem, severity: 'warning', seed };
}
