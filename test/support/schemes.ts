import { stringify } from 'yaml';
import type { Files } from './quizzes.ts';

/** A quiz from its `quiz.yml`, in which each file is named for its kind of question: `capital-3`. */
export function quizFrom(outline: object, kinds: Record<string, object>): Files {
  const files = { 'quiz.yml': stringify(outline) };
  for (const [name, kind] of JSON.stringify(outline).matchAll(/(?<=")([a-z]+)-\d+(?=")/g)) {
    const { script, ...question } = kinds[kind] as { script?: string };
    files[`${name}.yml`] = stringify({ text: `Question ${name}`, ...question });
    if (script) files[`${name}.py`] = script;
  }
  return files;
}

let made = 0;

/** So many entries of one kind, each with a file of its own. */
export function entries(count: number, kind: string, entry: object) {
  return Array.from({ length: count }, () => ({
    title: kind,
    file: `${kind}-${++made}`,
    ...entry,
  }));
}
