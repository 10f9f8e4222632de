import { z } from 'zod';
import type { PageEvent } from '#records/attempts/events.ts';
import {
  booleanField,
  idField,
  lineField,
  listField,
  momentField,
  unlessEmpty,
} from '../../http/input.ts';

type Posted = Omit<PageEvent, 'at'> & { at?: Date };

const Session = z
  .object({ user_agent: unlessEmpty(lineField(2000)) })
  .transform(({ user_agent }) => ({ user_agent: user_agent?.slice(0, 200) }));

const Viewed = listField(idField, 'question ids', 200).transform((ids) => ({ question_ids: ids }));

/** Canvas's document and its own page spell the question's field differently. */
const Flag = z
  .object({
    questionId: idField.optional(),
    question_id: idField.optional(),
    flagged: booleanField,
  })
  .transform(({ questionId, question_id = questionId, flagged }) => ({ question_id, flagged }));

const eventOf = (event_type: string, type: PageEvent['type'], data: z.ZodType<Posted['details']>) =>
  z
    .object({
      event_type: z.literal(event_type),
      event_data: unlessEmpty(data),
      client_timestamp: unlessEmpty(momentField),
    })
    .transform((event): Posted => ({
      type,
      details: event.event_data,
      at: event.client_timestamp,
    }));

const Nothing = z.unknown().transform(() => undefined);

/** canvasapi sends each event as just the name of its type. */
export const PostedEvent: z.ZodType<Posted> = z.preprocess(
  (input) => (typeof input === 'string' ? { event_type: input } : input),
  z.discriminatedUnion(
    'event_type',
    [
      eventOf('session_started', 'session_started', Session),
      eventOf('page_blurred', 'page_left', Nothing),
      eventOf('page_focused', 'page_back', Nothing),
      eventOf('question_viewed', 'question_viewed', Viewed),
      eventOf('question_flagged', 'question_flagged', Flag),
    ],
    {
      error:
        'must be session_started, page_blurred, page_focused, question_viewed or question_flagged',
    },
  ),
);
