// GIFT's categories and Cloze gaps are those of Moodle XML, whose readers take elements.

import { filedQuestions, subjectsOf } from '../moodle/categories.ts';
import { XmlElement } from '../xml.ts';

export function elementOf(
  name: string,
  attributes: Record<string, string>,
  content: (XmlElement | string)[],
): XmlElement {
  const element = new XmlElement(name, attributes);
  for (const part of content) element.content.push(part);
  return element;
}

/** The subject of each category's path. */
export function subjectsByCategory(
  categories: string[],
): Map<string | undefined, string | undefined> {
  const questions = categories.flatMap((category) => [
    elementOf('question', { type: 'category' }, [elementOf('category', {}, [category])]),
    elementOf('question', {}, []),
  ]);
  const filed = filedQuestions(elementOf('quiz', {}, questions));
  const subjectOf = subjectsOf(filed);
  return new Map(filed.map(({ path }, index) => [categories[index], subjectOf(path)]));
}
