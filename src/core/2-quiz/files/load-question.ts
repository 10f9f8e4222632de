import { error, type Finding, quote, suggest } from '../format/problem.ts';
import { textsOf } from '../format/texts.ts';
import type { Question } from '../quizzes/quiz.ts';
import { referencesIn } from '../scripts/references.ts';
import { Definition } from '../types/index.ts';
import { findFile } from './folders.ts';
import type { QuizReader } from './reader.ts';
import { isMapping, validate } from './validate.ts';
import type { YamlFile } from './yaml.ts';

export interface QuestionFiles extends Pick<Question, 'definition' | 'script'> {
  yaml: YamlFile;
}

const TYPES = Definition.options.map((schema) => schema.shape.type.value);

/** Loads a question's YAML file, and the script of the same name if there is one. */
export function loadQuestion(reader: QuizReader, file: string): QuestionFiles | undefined {
  const scriptFile = findFile(reader.files, file.replace(/\.\w+$/, '.py'));
  const source = scriptFile === undefined ? '' : reader.text(scriptFile);
  const yaml = reader.yaml(file);
  if (!yaml) return undefined;

  const { value: definition, findings } = readDefinition(yaml.data);
  reader.problems.push(...findings.map((finding) => yaml.place(finding)));
  if (!definition || source === undefined) return undefined;
  if (scriptFile === undefined) return { yaml, definition, script: null };

  return { yaml, definition, script: { file: scriptFile, source, names: variablesIn(definition) } };
}

/** The variables that it may refer to, once for each reference. */
export function variablesIn(definition: Definition): string[] {
  return textsOf(definition).flatMap(({ text }) =>
    referencesIn(text).flatMap((each) => each.names),
  );
}

export function readDefinition(data: unknown): { value?: Definition; findings: Finding[] } {
  const fields = isMapping(data) ? data : {};
  const written = typeof fields.type === 'string' ? fields.type : '';
  const index = TYPES.findIndex((type) => type.toLowerCase() === written.toLowerCase());
  const schema = Definition.options[index];
  if (schema) return validate<Definition>(schema, { ...fields, type: TYPES[index] });

  const unknownType = error(['type'], {
    code: 'unknown_type',
    message: written === '' ? '"type" is missing.' : `${quote(written)} is not a question type.`,
    remedy: suggest(written, TYPES, `Use one of ${TYPES.join(', ')}.`),
  });
  return { findings: [unknownType] };
}
