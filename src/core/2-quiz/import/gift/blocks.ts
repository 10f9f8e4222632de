// Cuts a file into its questions. Moodle cuts at every blank line and nowhere else, which authors forget.

import { IMPORT_LIMITS } from '../limits.ts';
import { linesOf } from '../text/lines.ts';
import { masked, unmasked } from './escapes.ts';
import { CLOZE_GAP, endsLine, isLeftOpen, partsOf } from './parts.ts';

/** One question, with its escapes masked. */
export interface Block {
  text: string;
  category: string | undefined;
  /** How Moodle would have cut it otherwise. */
  mended?: 'joined' | 'parted';
}

/** A longer block is refused, so it is not searched either. */
export const LONGEST_BLOCK = 10 * IMPORT_LIMITS.htmlLength;
const MOST_PARAGRAPHS = 50;

export const NAME = /^::((?:(?!::)[^]){0,1000})::/;
const NAMED_LINE = /^\s*::.*::/;
const CATEGORY = /^\s*\$CATEGORY:/;
const LISTING = /<pre\b(?:(?!<pre\b|\n::)[^])*?<\/pre>|^```(?:(?!\n::)[^])*?\n```/gm;

export function* blocksOf(source: string): Generator<Block> {
  let run: Block[] = [];
  for (const paragraph of paragraphsOf(source)) {
    const last = run.at(-1);
    if (last && (!mayContinue(run, paragraph) || run.length > MOST_PARAGRAPHS)) {
      yield* run;
      run = [];
    }
    if (paragraph.text.length > LONGEST_BLOCK) {
      yield* run.splice(0);
      yield paragraph;
      continue;
    }
    run.push(paragraph);
    const text = run.map((each) => each.text).join('\n\n');
    const body = text.replace(NAME, '');
    if (isLeftOpen(body) || partsOf(body).length === 0) continue;
    yield* parted(run.length > 1 ? { ...paragraph, text, mended: 'joined' } : paragraph);
    run = [];
  }
  yield* run;
}

/** Whether a paragraph belongs to those before it, which lack their answers or the end of them. */
function mayContinue(run: Block[], { text, category }: Block): boolean {
  const before = run.map((each) => each.text).join('\n\n');
  if (NAME.test(text) || category !== run[0]?.category || before.length > LONGEST_BLOCK)
    return false;
  if (isLeftOpen(before)) return /^[=~#}]/.test(text);
  return NAME.test(before) || (text.startsWith('{') && partsOf(text).at(-1)?.end === text.length);
}

/** Several answer parts that each end a line are several questions. */
function parted(block: Block): Block[] {
  const { text } = block;
  const parts = partsOf(text);
  const areQuestions = parts.every((part) => endsLine(text, part) && !CLOZE_GAP.test(part.inside));
  if (
    parts.length < 2 ||
    !areQuestions ||
    (NAME.test(text) && parts.every(({ end }) => text[end] === '.'))
  )
    return [block];
  const cuts = [0, ...parts.slice(0, -1).map(({ end }) => text.indexOf('\n', end))];
  return cuts.map((cut, index) => ({
    ...block,
    text: text.slice(cut, cuts[index + 1]).trim(),
    mended: 'parted',
  }));
}

function* paragraphsOf(source: string): Generator<Block> {
  const text = source.replace(/\r\n?/g, '\n');
  const listings = text.matchAll(LISTING);
  let listing = listings.next().value;
  let category: string | undefined;
  let lines: string[] = [];
  let mended: Block['mended'];
  for (const [line, index] of linesOf(`${text}\n`)) {
    while (listing && listing.index + listing[0].length <= index) listing = listings.next().value;
    const isCode = listing !== undefined && listing.index < index;
    const isBlank = line.trim() === '';
    if (isCode) {
      if (isBlank) mended = 'joined';
      lines.push(line);
      continue;
    }
    if (line.trimStart().startsWith('//')) continue;
    const isMarker = CATEGORY.test(line);
    if (lines.length > 0 && (isBlank || isMarker || NAMED_LINE.test(line))) {
      yield { text: masked(lines.join('\n')).trim(), category, mended };
      lines = [];
      mended = isBlank || isMarker ? undefined : 'parted';
    }
    if (isMarker) category = unmasked(masked(line.replace(CATEGORY, ''))).trim();
    else if (!isBlank) lines.push(line);
  }
}
