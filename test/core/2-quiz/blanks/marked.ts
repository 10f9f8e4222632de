import { FillIn, fillIn } from '#quiz/types/fill-in.ts';

/** A FillIn with these blanks, as a student gets it. No script runs, so thousands are quick. */
export function shownWith(items: object, { variables = {}, language = 'en', ...more } = {}) {
  const context = Object.keys(items).join(' ');
  const definition = FillIn.parse({ type: 'FillIn', text: 'T', context, items, ...more });
  const instance = fillIn.instantiate(definition, variables, language);
  const shown = instance.show(instance.arrange((options) => [...options]));
  const share = (answer: Record<string, string>) => {
    const verdict = shown.judge(answer);
    return verdict.kind === 'scored' ? verdict.earned / verdict.possible : verdict.kind;
  };
  return { ...shown, instance, share, lowest: fillIn.lowestShare(definition) };
}

export function shareOf(blank: object, typed: string, settings = {}) {
  return shownWith({ X: blank }, settings).share({ X: typed });
}

export const holding = (text: string, kind = 'float') => ({ variables: { x: { text, kind } } });
