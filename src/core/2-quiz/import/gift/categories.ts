// GIFT's categories are those of Moodle XML, whose reader takes elements.

import { filedQuestions, subjectsOf } from '../moodle/categories.ts';
import { XmlElement } from '../xml.ts';

/** The subject of each category's path. */
export function subjectsByCategory(
  categories: string[],
): Map<string | undefined, string | undefined> {
  const questions = categories.flatMap((category) => [
    new XmlElement('question', { type: 'category' }, [new XmlElement('category', {}, [category])]),
    new XmlElement('question', {}, []),
  ]);
  const filed = filedQuestions(new XmlElement('quiz', {}, questions));
  const subjectOf = subjectsOf(filed);
  return new Map(filed.map(({ path }, index) => [categories[index], subjectOf(path)]));
}
