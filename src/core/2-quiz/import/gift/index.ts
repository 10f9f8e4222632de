// GIFT, Moodle's text format: a question, and its answers between braces.

import type { Bank, ImportedQuestion } from '../bank.ts';
import { Unsupported } from '../limits.ts';
import { isOtherNotation } from '../other-notations.ts';
import { blocksOf, LONGEST_BLOCK, NAME } from './blocks.ts';
import { subjectsByCategory } from './categories.ts';
import { unmasked } from './escapes.ts';
import { isSure, partsOf } from './parts.ts';
import { convertQuestion } from './question.ts';
import { formatOf } from './texts.ts';

const SAMPLE_LENGTH = 64 * 1024;

const MENDED = {
  joined: 'It goes on after a blank line, where Moodle would have cut it in two.',
  parted: 'No blank line parts it from its neighbour, so Moodle would have run the two together.',
};

/** A manual may quote a question, so a good part of the text must be questions. */
export function isGift(text: string): boolean {
  const sample = text.slice(0, SAMPLE_LENGTH);
  if (isOtherNotation(sample)) return false;
  const blocks = [...blocksOf(sample)];
  if (
    blocks.some(({ category }) => category !== undefined) &&
    /^\s*(\/\/|\$CATEGORY:)/.test(sample)
  )
    return true;
  const questions = blocks.filter((block) => looksLikeQuestion(block.text)).length;
  return questions > 0 && (questions >= 10 || 3 * questions >= blocks.length);
}

function looksLikeQuestion(text: string): boolean {
  // An image may fill all of the sample.
  if (/^(::[^\n{]{0,1000}::\s*)?\[(html|markdown|moodle|plain)\][^(:]/.test(text)) return true;
  if (/^::[^{]{0,1000}?::/.test(text)) return text.includes('{');
  if (text.startsWith('```')) return /```\s[^`]*\{\s*[=~][^`]*\}$/.test(text.slice(-2000));
  return partsOf(text).some((part) => {
    const before = text.slice(Math.max(part.start - 100, 0), part.start);
    // A shell's `${#1}`, and a destructor.
    if (/(\$|\b(class|struct) [A-Z]\w*\s*)$/.test(before) && !/^=|^#\d+[.:]/.test(part.inside))
      return false;
    if (/[=(<^_]$/.test(before) && !/^[=~#]/.test(part.inside)) return false;
    return (
      isSure(part) || (part.end === text.length && /\p{L} .*[.?。？]\s*$|[。？]\s*$/u.test(before))
    );
  });
}

export async function readGift(text: string, bank: Bank): Promise<void> {
  const categoryOf = new Map<ImportedQuestion, string | undefined>();
  for (const block of blocksOf(text)) {
    const [named = '', given = ''] = NAME.exec(block.text) ?? [];
    const body = block.text.slice(named.length).trim();
    const name = unmasked(given).trim() || bank.prose.bare(startOf(body));
    const question = await bank.convert(name, (prose) => {
      if (body.length > LONGEST_BLOCK)
        throw new Unsupported(`It is longer than ${LONGEST_BLOCK} characters.`);
      if (block.mended) prose.note(MENDED[block.mended]);
      return convertQuestion(body, prose);
    });
    if (question) categoryOf.set(question, block.category);
  }
  const subjects = subjectsByCategory(
    [...new Set(categoryOf.values())].filter((each) => each !== undefined),
  );
  for (const [question, category] of categoryOf)
    bank.entries.push({ ...question, subject: subjects.get(category) });
}

/** Students see a title, so it must not show the answers. */
function startOf(body: string): string {
  const [, start] = formatOf(body.slice(0, 1000), 'moodle');
  const [before = ''] = start.split('{');
  return unmasked(before);
}
