import { z } from 'zod';

export const AnswerJson = z
  .union([z.string(), z.array(z.string()), z.record(z.string(), z.string())])
  .meta({ id: 'Answer', description: 'Its form depends on the type of its question.' });

export const AnswersJson = z.record(z.string(), AnswerJson).describe('By question id.');

const options = z.array(z.object({ id: z.string(), text: z.string() }).meta({ id: 'Option' }));

const Blank = z
  .object({
    name: z.string(),
    options: z.array(z.string()).optional(),
    maxlength: z.int(),
    placeholder: z.string(),
    ticks: z.literal(true).optional(),
    expects: z.enum(['number', 'quantity', 'expression']).optional(),
    decimal_comma: z.literal(true).optional(),
    unit: z.string().optional(),
  })
  .meta({ id: 'Blank' });

/** The view of each question type, beside fields that all have. */
function viewsWith<Common extends z.ZodRawShape>(common: Common) {
  const shared = { ...common, text: z.string() };
  return z.union([
    z.object({ type: z.literal('SingleChoice'), ...shared, choices: options }),
    z.object({ type: z.literal('MultipleChoice'), ...shared, choices: options }),
    z.object({ type: z.literal('FillIn'), ...shared, context: z.string(), blanks: z.array(Blank) }),
    z.object({ type: z.literal('Ordering'), ...shared, label: z.string(), items: options }),
    z.object({
      type: z.literal('Matching'),
      ...shared,
      labels: z.array(z.string()),
      left: options,
      right: options,
    }),
    z.object({ type: z.literal('OpenQuestion'), ...shared, placeholder: z.string() }),
    z.object({ type: z.literal('Text'), ...shared }),
  ]);
}

export const ViewJson = viewsWith({}).meta({ id: 'QuestionView' });

export const QuestionJson = viewsWith({
  id: z.string(),
  number: z.int().optional(),
  title: z.string(),
  score: z.number().optional(),
  section: z.int().optional(),
  penalty: z.number().optional(),
  penalty_varies: z.literal(true).optional(),
}).meta({ id: 'Question' });
