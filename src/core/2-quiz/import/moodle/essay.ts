import type { Content } from '../bank.ts';
import { IMPORT_LIMITS, Unsupported } from '../limits.ts';
import type { Fields } from './fields.ts';
import { sourceOf } from './formats.ts';

export async function convertEssay(fields: Fields): Promise<Content> {
  const { prose, question } = fields;
  if (fields.setting('responseformat') === 'noinline')
    throw new Unsupported('It is answered only with a file, and students cannot attach one.');
  if (fields.number('attachments', 0) !== 0) prose.note('Students cannot attach files to it.');
  if (fields.number('minwordlimit', 0) + fields.number('maxwordlimit', 0) > 0)
    prose.note('Its word limit is not checked.');
  // A note stays in the question's file, where no student sees it.
  const guidance = prose.bare(
    sourceOf(question.child('graderinfo')).slice(0, IMPORT_LIMITS.htmlLength),
  );
  if (guidance) prose.note(`Its information for graders is not shown in marking: ${guidance}`);
  const template = await fields.markdown(question.child('responsetemplate'));
  if (template) prose.note('Its response template stands below the text, and not in the box.');
  const text = [await fields.statement(), template].filter(Boolean).join('\n\n');
  return { type: 'OpenQuestion', text };
}
