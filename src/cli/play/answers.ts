import type { Answer } from '../../core/2-quiz/questions/contract.ts';
import { type Option, optionWith } from '../../core/2-quiz/questions/options.ts';
import type { View } from '../../core/2-quiz/types/index.ts';
import { harmless } from '../terminal.ts';

/** An answer with its options' texts in place of their ids. */
export function spellOut(view: View, answer: Answer): Answer {
  const textOf = (options: Option[], id: string): string => optionWith(options, id).text;
  const ids = typeof answer === 'string' ? [answer] : Object.values(answer);
  switch (view.type) {
    case 'SingleChoice':
    case 'MultipleChoice':
      return ids.map((id) => textOf(view.choices, id));
    case 'Ordering':
      return ids.map((id) => textOf(view.items, id));
    case 'Matching':
      return Object.fromEntries(
        Object.entries(answer).map(([from, to]) => [
          textOf(view.left, from),
          textOf(view.right, to),
        ]),
      );
    case 'FillIn':
    case 'OpenQuestion':
      return answer;
  }
}

/** An answer on one line. */
export function describeAnswer(view: View, answer: Answer | undefined): string {
  if (answer === undefined) return '(no answer)';
  const spelled = spellOut(view, answer);
  if (typeof spelled === 'string') return oneLine(spelled);
  if (Array.isArray(spelled)) return oneLine(spelled.join(', ')) || '(none of these)';

  const pairs = Object.entries(spelled).filter(([, value]) => value !== '');
  return oneLine(pairs.map((pair) => pair.join(' → ')).join(', ')) || '(no answer)';
}

function oneLine(text: string): string {
  return harmless(text.replace(/\s+/g, ' ').trim());
}
