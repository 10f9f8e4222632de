import type { TextView } from '#quiz/types/text.ts';
import { TEXT } from './form-fields.ts';
import type { QuestionPage } from './question-page.ts';

/** A passage is its text, which the page shows for every type. */
export const textPage: QuestionPage<TextView> = {
  Controls: () => null,
  Review: () => null,
  form: {
    name: 'A passage to read',
    fields: [TEXT],
    starter: 'type: Text\ntext: Read this first.\n',
  },
};
