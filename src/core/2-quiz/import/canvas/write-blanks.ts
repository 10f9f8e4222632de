import { quote } from '../../format/problem.ts';
import type { Content } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import { type Blank, type Key, TAG_OR_NAME, typedBlank, written } from '../qti/blanks.ts';
import { BLANK_PREFIX, type CanvasAnswer, type CanvasFields } from './fields.ts';
import type { Texts } from './texts.ts';

const BLANK_ID = /^[\p{L}\p{N}_.-]+$/u;

export async function hintOf({ comment }: CanvasAnswer, texts: Texts): Promise<string | undefined> {
  return (comment && (await texts.fromRich(comment))) || undefined;
}

/** Canvas takes each of them, whatever its weight. */
export async function typedKeys(answers: CanvasAnswer[], texts: Texts): Promise<Key[]> {
  const keys = new Map<string, Key>();
  for (const each of answers)
    keys.set(each.text.trim(), { answer: each.text.trim(), hint: await hintOf(each, texts) });
  keys.delete('');
  if (keys.size === 0) throw new Unsupported('Its "answers" need an "answer_text".');
  return [...keys.values()];
}

export async function blanksQuestion(
  { type, html, answers }: CanvasFields,
  texts: Texts,
  shuffles: boolean,
): Promise<Content> {
  const ids = new Set(answers.map(({ blank = '' }) => blank));
  for (const id of ids) {
    if (!BLANK_ID.test(id))
      throw new Unsupported('Each answer needs a "blank_id" of letters, digits, "_", "." or "-".');
    if (!html.includes(`[${id}]`))
      throw new Unsupported(`The "blank_id" ${quote(id)} does not stand in brackets in its text.`);
  }
  const names = new Map([...ids].map((id) => [id, nameOf(id, html)]));
  const marked = html.replace(TAG_OR_NAME, (whole, id?: string, digit?: string) => {
    const name = names.get(id ?? '');
    return name === undefined ? whole : texts.prose.verbatim(name) + (digit ? ` ${digit}` : '');
  });

  const hasMenus = type === 'multiple_dropdowns_question';
  const items: [string, Blank][] = [];
  for (const [id, name] of names) {
    const own = answers.filter(({ blank }) => blank === id);
    const blank = hasMenus
      ? await dropdown(id, own, texts)
      : typedBlank(await typedKeys(own, texts), {}, texts.prose);
    items.push([name, blank]);
  }
  return {
    type: 'FillIn',
    text: '',
    context: await texts.markdown(marked),
    items: Object.fromEntries(items),
    partial_answer: names.size > 1 || undefined,
    shuffle: hasMenus && !shuffles ? false : undefined,
  };
}

/** The id itself, if it stands as a word of its own wherever it marks a blank, and nowhere else. */
function nameOf(id: string, html: string): string {
  if (!/^[a-z]([a-z\d_]*[a-z\d])?$/i.test(id)) return BLANK_PREFIX + id;
  const letter = String.raw`[\p{L}\p{N}\]\[]`;
  const elsewhere = String.raw`(?<![\p{L}\p{N}])${id}(?![\p{L}\p{N}])`;
  const text = html.replace(/<\/?(p|div|br|li|td|th)\b[^<>]*>/gi, ' ');
  const isUnclear =
    new RegExp(elsewhere, 'u').test(text.replaceAll(`[${id}]`, ' ')) ||
    new RegExp(String.raw`${letter}\[${id}\]|\[${id}\]${letter}`, 'u').test(text);
  return isUnclear ? BLANK_PREFIX + id : id;
}

async function dropdown(id: string, answers: CanvasAnswer[], texts: Texts): Promise<Blank> {
  const options = new Set<string>();
  const keys: Key[] = [];
  for (const each of answers.filter(({ text }) => text.trim() !== '')) {
    const key = { answer: each.text.trim(), hint: await hintOf(each, texts) };
    options.add(key.answer);
    if (each.isRight) keys.unshift(key);
    else if (key.hint) keys.push({ ...key, weight: '0%' });
  }
  if (keys.every(({ weight }) => weight))
    throw new Unsupported(`One answer of the blank ${quote(id)} needs the weight 100.`);
  return { correct: written(keys), options: [...options] };
}
