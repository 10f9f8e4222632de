// Walks a quiz's sections, and turns its groups into pools.

import { quote } from '../../format/problem.ts';
import { Bank, type ImportedQuestion, type Pool } from '../bank.ts';
import { isPassage } from '../fit.ts';
import type { XmlElement } from '../xml.ts';
import type { Source } from './contents.ts';
import type { Course, Held } from './course.ts';
import { amountOf } from './numbers.ts';
import { convertItem } from './question.ts';
import { applySettings, type Manner } from './settings.ts';

interface Walk {
  bank: Bank;
  source: Source;
  course: Course;
  manner: Manner;
  /** The first pool that was drawn from each question bank. */
  pools: Map<string, Pool>;
}

export async function fillBank(source: Source, course: Course): Promise<Bank> {
  const bank = new Bank(source.title);
  const manner = await applySettings(source, bank);
  await addSection(source.element, { bank, source, course, manner, pools: new Map() });
  return bank;
}

async function addSection(section: XmlElement, walk: Walk): Promise<void> {
  for (const element of section.children()) {
    if (element.name === 'section')
      await (selectionOf(element) ? addGroup : addSection)(element, walk);
    else for (const question of await questionsOf(element, walk)) walk.bank.entries.push(question);
  }
}

function selectionOf(section: XmlElement): XmlElement | undefined {
  const selection = section.child('selection_ordering', 'selection');
  return selection?.children().length ? selection : undefined;
}

/** Those that an element is, cites or holds. */
async function questionsOf(element: XmlElement, walk: Walk): Promise<ImportedQuestion[]> {
  if (element.name === 'item') return convertAll([{ element, source: walk.source }], walk);
  if (element.name === 'bankentry_item') return citedBy(element, walk);
  const questions: ImportedQuestion[] = [];
  for (const child of element.name === 'section' ? element.children() : [])
    for (const question of await questionsOf(child, walk)) questions.push(question);
  return questions;
}

async function citedBy({ attributes }: XmlElement, walk: Walk): Promise<ImportedQuestion[]> {
  const { item_ref: ident = '', sourcebank_ref: bankIdent = '' } = attributes;
  const item = walk.course.item(ident);
  if (!item) walk.bank.skipped.push({ name: `Question ${ident}`, reason: absence(bankIdent) });
  const questions = await convertAll(item ? [item] : [], walk);
  return questions.map((each) => ({
    ...each,
    score: amountOf(attributes.points_possible) ?? each.score,
  }));
}

function absence(bankIdent: string): string {
  return `It draws on the question bank ${quote(bankIdent)}, which is not in the file. Export the whole course, or copy the bank's questions into the quiz.`;
}

async function convertAll(items: Held[], walk: Walk): Promise<ImportedQuestion[]> {
  const questions: ImportedQuestion[] = [];
  for (const item of items) {
    walk.course.take(item);
    const title = item.element.attributes.title ?? '';
    // Canvas calls every question this until its author names it, and a report must tell them apart.
    const name = title.trim() === 'Question' ? '' : title;
    const question = await walk.bank.convert(name, (prose) =>
      convertItem(item, prose, walk.manner),
    );
    if (question) questions.push(question);
  }
  return questions;
}

async function addGroup(section: XmlElement, walk: Walk): Promise<void> {
  const { bank, course, pools } = walk;
  const title = section.attributes.title?.trim() || 'Group';
  const selection = selectionOf(section);
  const bankIdent = selection?.child('sourcebank_ref')?.text.trim() ?? '';
  const pick = amountOf(selection?.child('selection_number')?.text);
  const points = amountOf(selection?.child('selection_extension', 'points_per_item')?.text);

  // Canvas gives no student a question twice, which only a single pool can promise.
  const earlier = pools.get(bankIdent);
  if (earlier && pick !== undefined && earlier.score === points) {
    earlier.pick += Math.floor(pick);
    bank.notes.add('Groups that draw on the same question bank have become one pool.');
    return;
  }
  if (earlier)
    bank.notes.add(
      'Groups with different points draw on the same question bank, so a student may get a question twice.',
    );

  const own = await questionsOf(section, walk);
  const drawn = bankIdent && own.length === 0 ? course.bank(bankIdent) : [];
  if (!drawn) return void bank.skipped.push({ name: title, reason: absence(bankIdent) });
  const members = [...own, ...(await convertAll(drawn, walk))];
  if (pick !== undefined && pick < 1) {
    const reason = `Its group, ${quote(title)}, draws no question.`;
    for (const { name } of members) bank.skipped.push({ name, reason });
    return;
  }
  for (const passage of members.filter(isPassage)) {
    passage.notes.add('It is a passage in a group. Every student sees it, before the pool.');
    bank.entries.push(passage);
  }
  const questions = members.filter((member) => !isPassage(member));
  const score = points ?? questions[0]?.score ?? 1;
  if (points === undefined && questions.some((question) => (question.score ?? 1) !== score)) {
    if (pick === undefined) {
      for (const question of questions) bank.entries.push(question);
      return;
    }
    bank.notes.add(
      `The group ${quote(title)} states no points, so each question is worth ${score}.`,
    );
  }
  const pool = { title, pick: Math.floor(pick ?? questions.length), score, questions };
  bank.entries.push(pool);
  if (bankIdent && !earlier) pools.set(bankIdent, pool);
}
