import { type Answer, idsOf, partsOf } from '#quiz/questions/contract.ts';
import { typeOf, type View } from '#quiz/types/index.ts';

/** An answer as one cell, in Canvas's notation. Nothing in it depends on the student's shuffle. */
export function answerText(view: View, answer: Answer): string {
  const spelled = (part: Answer): Map<string, string> => partsOf(typeOf(view).spellOut(view, part));
  const textOf = (id: string): string => (id === '' ? '' : [...spelled([id]).values()].join(''));

  switch (view.type) {
    case 'OpenQuestion':
    case 'Text':
      return typeof answer === 'string' ? answer : '';
    case 'SingleChoice':
      return idsOf(answer).map(textOf).join('');
    case 'MultipleChoice':
      return listOf([...spelled(answer).values()].sort());
    case 'Ordering':
      // Canvas's clients may leave a position open.
      return listOf(idsOf(answer).map(textOf));
    case 'Matching':
      return listOf([...spelled(answer)].map((pair) => pair.join('=>')).sort());
    case 'FillIn':
      return listOf(view.blanks.map(({ name }) => partsOf(answer).get(name) ?? ''));
  }
}

function listOf(texts: string[]): string {
  return texts.map((text) => text.replaceAll(',', '\\,')).join(',');
}
