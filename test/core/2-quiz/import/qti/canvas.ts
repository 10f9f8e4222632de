// Writes QTI in the shapes that Canvas exports.

import { Archive } from '#quiz/import/archive.ts';
import { readQti } from '#quiz/import/qti/index.ts';
import { escapeHtml } from '#quiz/import/text/escape.ts';
import { imported } from '../../../../support/importing.ts';

export const material = (text: string, type = 'html') =>
  `<material><mattext texttype="text/${type}">${escapeHtml(text)}</mattext></material>`;

/** Each label's ident is its place. */
export const list = (ident: string, texts: string[], { prompt = '', attributes = '' } = {}) =>
  `<response_lid ident="${ident}">${prompt && material(prompt, 'plain')}<render_choice>${texts
    .map(
      (text, at) =>
        `<response_label ident="${ident}${at}" ${attributes}>${material(text, 'plain')}</response_label>`,
    )
    .join('')}</render_choice></response_lid>`;

export const is = (value: string, ident = 'r', attributes = '') =>
  `<varequal respident="${ident}" ${attributes}>${value}</varequal>`;

export const earns = (tests: string, points = 100) =>
  `<respcondition><conditionvar>${tests}</conditionvar><setvar>${points}</setvar></respcondition>`;

/** The key of a `list`. */
export const cites = (ident: string, ...places: number[]) =>
  earns(places.map((at) => is(`${ident}${at}`, ident)).join(''));

export const feedback = (ident: string, text: string) =>
  `<itemfeedback ident="${ident}"><flow_mat>${material(text)}</flow_mat></itemfeedback>`;

export function item(
  type: string,
  { title = 'Q', text = 'Answer.', responses = '', key = '', after = '', fields = {} } = {},
) {
  const metadata = Object.entries({ question_type: `${type}_question`, ...fields }).map(
    ([label, entry]) =>
      `<qtimetadatafield><fieldlabel>${label}</fieldlabel><fieldentry>${entry}</fieldentry></qtimetadatafield>`,
  );
  return `<item ident="${title}" title="${title}">
    <itemmetadata><qtimetadata>${metadata.join('')}</qtimetadata></itemmetadata>
    <presentation>${material(text)}${responses}</presentation>
    <resprocessing>${key}</resprocessing>${after}</item>`;
}

export const quiz = (content: string, ident = 'quiz') =>
  `<?xml version="1.0"?><questestinterop><assessment ident="${ident}" title="${ident}"><section>${content}</section></assessment></questestinterop>`;

export const archiveOf = (files: Record<string, string | Buffer>) =>
  Archive.of(new Map(Object.entries(files).map(([path, content]) => [path, Buffer.from(content)])));

export async function sit(...items: string[]) {
  const [bank] = await readQti(archiveOf({ 'quiz.xml': quiz(items.join('')) }));
  return imported(bank);
}
