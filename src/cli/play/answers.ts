import type { Answer } from '#quiz/questions/contract.ts';
import { typeOf, type View } from '#quiz/types/index.ts';
import { harmless } from '../terminal.ts';

/** An answer on one line. */
export function describeAnswer(view: View, answer: Answer | undefined): string {
  if (answer === undefined) return '(no answer)';
  const spelled = typeOf(view).spellOut(view, answer);
  if (typeof spelled === 'string') return oneLine(spelled);
  if (Array.isArray(spelled)) return oneLine(spelled.join(', ')) || '(none of these)';

  const pairs = Object.entries(spelled).filter(([, value]) => value !== '');
  return oneLine(pairs.map((pair) => pair.join(' → ')).join(', ')) || '(no answer)';
}

function oneLine(text: string): string {
  return harmless(text.replace(/\s+/g, ' ').trim());
}
