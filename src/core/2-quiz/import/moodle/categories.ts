import type { XmlElement } from '../xml.ts';
import { sourceOf } from './formats.ts';

/** A question, with the names of its category from the top down. */
export interface Filed {
  question: XmlElement;
  path: string[];
}

/** Deeper categories count as their ancestor. */
const DEEPEST = 20;

/** A `category` is a marker that applies to the questions after it. */
export function filedQuestions(root: XmlElement): Filed[] {
  let path: string[] = [];
  return questionsIn(root).flatMap((question) => {
    if (question.attributes.type !== 'category') return { question, path };
    path = pathOf(sourceOf(question.child('category')));
    return [];
  });
}

function questionsIn(element: XmlElement): XmlElement[] {
  return element.name === 'question' ? [element] : element.children().flatMap(questionsIn);
}

/** Two slashes are one inside a name. */
function pathOf(written: string): string[] {
  const names = written
    .split(/(?<!\/)\/(?!\/)/, DEEPEST)
    .map((name) => name.replaceAll('//', '/').trim())
    .filter((name, index) => name !== '' && !(index === 0 && /^\$\w+\$$/.test(name)));
  return names[0] === 'top' ? names.slice(1) : names;
}

/** A subject is its category's own name, with the parent's where two categories share one. */
export function subjectsOf(filed: Filed[]): (path: string[]) => string | undefined {
  const parents = new Map<string | undefined, Set<string | undefined>>();
  for (const { path } of filed)
    parents.set(path.at(-1), (parents.get(path.at(-1)) ?? new Set()).add(path.at(-2)));
  return (path) =>
    path.slice(parents.get(path.at(-1))?.size === 1 ? -1 : -2).join(' / ') || undefined;
}
