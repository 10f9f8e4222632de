import { Bank } from '#quiz/import/bank.ts';
import { readGift } from '#quiz/import/gift/index.ts';
import { imported } from '../../../../support/importing.ts';

export async function bankOf(text: string, read = readGift) {
  const bank = new Bank('Test');
  await read(text, bank);
  return bank;
}

/** Sits the file. `pick` is the share for ticking the choices with these texts. */
export async function sit(text: string, read = readGift) {
  const result = await imported(await bankOf(text, read));
  const pick = (title, ...texts) => {
    const { view, share } = result.question(title);
    const ids = texts.map((wanted) => view.choices.find(({ text }) => text === wanted).id);
    return share(view.type === 'SingleChoice' ? ids[0] : ids);
  };
  return { ...result, pick };
}

/** Each choice, after an `=` if it is the right one. */
export const choicesOf = ({ content }) =>
  content.choices.map(({ text, correct }) => (correct ? `=${text}` : text));
