// The types in which a student arranges items: matching, categorization and ordering.

import { identity } from '../../questions/options.ts';
import { type Converted, gapNames } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import { isAllOrNothing, type Item, NO_KEY, onlyResponse, rightLabels } from './item.ts';
import type { Wording } from './wording.ts';

const NO_CATEGORY = 'None of these';

export async function matching(item: Item, wording: Wording): Promise<Converted> {
  const left: string[] = [];
  const right: string[] = [];
  const offered = new Set<string>();
  for (const row of item.responses) {
    for (const { html } of row.labels) offered.add(identity(await wording.markdown(html)));
    const prompt = await wording.markdown(row.html);
    const match = await wording.markdown(rightLabels(item, row)[0]?.html ?? '');
    if (prompt && match) {
      left.push(prompt);
      right.push(match);
    } else
      wording.prose.note('A row with an empty side is left out, and the others share its points.');
    wording.introduce([`${row.ident.replace(/^response_/, '')}_fb`], `${prompt} → ${match}`);
  }
  if (left.length === 0) throw new Unsupported(NO_KEY);
  for (const text of ['', ...right]) offered.delete(identity(text));
  return {
    content: {
      type: 'Matching',
      text: await wording.markdown(item.html),
      labels: ['Item', 'Match'],
      left,
      right,
      distractors: offered.size > 0 ? [...offered] : undefined,
      partial_answer: !isAllOrNothing(item) || undefined,
    },
  };
}

/** Each item gets a dropdown of the categories. A Matching would show how many items each one takes. */
export async function categorization(item: Item, wording: Wording): Promise<Converted> {
  const homes = new Map<string, Set<string>>();
  const options = new Set<string>();
  for (const category of item.responses) {
    const name = wording.option(category.html);
    const right = rightLabels(item, category);
    options.add(name);
    for (const label of category.labels) {
      const text = await wording.markdown(label.html);
      const home = homes.get(text) ?? new Set();
      homes.set(text, right.includes(label) ? home.add(name) : home);
    }
  }
  const sizes = [...homes.values()].map(({ size }) => size);
  if (sizes.every((size) => size === 0)) throw new Unsupported(NO_KEY);
  if (sizes.includes(0)) {
    options.add(NO_CATEGORY);
    wording.prose.note(
      `An item that belongs in no category must be given "${NO_CATEGORY}", where Canvas has it left alone.`,
    );
  }
  const ticks = sizes.some((size) => size > 1) || undefined;
  const nameOf = gapNames([...homes.keys()].join(' '));
  // The file's order may be that of the key.
  const rows = [...homes].sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }));
  const blanks = rows.map(([, home], index) => {
    const correct = home.size > 1 ? [...home] : ([...home][0] ?? NO_CATEGORY);
    const blank = { correct, options: [...options], ticks };
    return [nameOf(index), blank] as const;
  });
  return {
    content: {
      type: 'FillIn',
      text: await wording.markdown(item.html),
      context: rows.map(([text], index) => `${text} → ${nameOf(index)}`).join('\n\n'),
      items: Object.fromEntries(blanks),
      partial_answer: /partial/i.test(item.fields.get('scoring_algorithm') ?? '') || undefined,
    },
  };
}

export async function ordering(item: Item, wording: Wording): Promise<Converted> {
  const response = onlyResponse(item);
  const order = rightLabels(item, response);
  if (order.length === 0 || order.length < response.labels.length)
    throw new Unsupported('The file does not give each item its place.');
  const items: string[] = [];
  for (const { html } of order) items.push(await wording.markdown(html));
  const ends: string[] = [];
  for (const end of response.element.child('render_extension')?.children('material') ?? []) {
    const text = await wording.markdown(item.htmlOf([end]));
    if (text) ends.push(`${end.attributes.position === 'bottom' ? 'Last' : 'First'}: ${text}`);
  }
  return {
    content: {
      type: 'Ordering',
      text: await wording.markdown(item.html),
      label: ends.join(' → '),
      items,
      partial_answer: /partial/i.test(item.fields.get('scoring_algorithm') ?? '') || undefined,
    },
  };
}
