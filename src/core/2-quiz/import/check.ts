import { digestOf } from '../files/figures.ts';
import { readDefinition, variablesIn } from '../files/load-question.ts';
import { isError } from '../format/problem.ts';
import { proveKey } from '../lint/variant-checks.ts';
import { seededShuffle } from '../questions/shuffle.ts';
import type { RunScripts } from '../scripts/scripts.ts';
import { drawQuestions } from '../variants/draw.ts';
import type { Converted } from './bank.ts';

/** As many as lint builds, so that what passes here passes there. */
const SEEDS = Array.from({ length: 1000 }, (_, index) => index + 1);

/** Why the question, as converted, would not pass lint or could not be answered rightly. */
export async function faultOf(
  { content, script }: Converted,
  runScripts: RunScripts,
): Promise<string | undefined> {
  // As it will be read from its file, where every value is text.
  const written: unknown = JSON.parse(
    JSON.stringify(content, (_, value: unknown) =>
      typeof value === 'number' || typeof value === 'boolean' ? String(value) : value,
    ),
  );
  const { value: definition, findings } = readDefinition(written);
  if (!definition) return findings.find(isError)?.message;

  const question = {
    id: 1,
    title: '',
    file: 'question',
    score: 1,
    definition,
    script: script
      ? { file: digestOf(script), source: script, names: variablesIn(definition) }
      : null,
  };
  const seeds = script ? SEEDS : [1];
  for (const { first, kept } of await drawQuestions(
    seeds.map((seed) => ({ question, seed })),
    runScripts,
  )) {
    if (!first.ok || !kept.ok)
      return `Its formula fails for some values: ${[first, kept].find((draw) => !draw.ok)?.message ?? ''}`;
    const fault =
      first.instance.findings.find(isError) ?? proveKey(kept, seededShuffle('import'))[0];
    if (fault) return fault.message;
  }
  return undefined;
}
