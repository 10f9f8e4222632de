import { z } from 'zod';
import type { Answer } from '#quiz/questions/contract.ts';
import type { Option } from '#quiz/questions/options.ts';
import { inlineHtmlOf } from './html.ts';

export const ChoiceJson = z
  .object({ id: z.int(), text: z.string(), html: z.string(), blank_id: z.string().optional() })
  .meta({ id: 'CanvasChoice' });
export type ChoiceJson = z.infer<typeof ChoiceJson>;

export const MatchJson = z
  .object({ match_id: z.int(), text: z.string() })
  .meta({ id: 'CanvasMatch' });
export type MatchJson = z.infer<typeof MatchJson>;

export const EchoJson = z
  .union([
    z.null(),
    z.number(),
    z.string(),
    z.array(z.string()),
    z.array(z.object({ answer_id: z.string(), match_id: z.string().nullable() })),
    z.record(z.string(), z.string().nullable()),
  ])
  .meta({ id: 'CanvasGivenAnswer' });
export type EchoJson = z.infer<typeof EchoJson>;

/** One of our questions as the Canvas question that is nearest to it. */
export interface CanvasForm {
  fields: {
    question_type: string;
    question_text: string;
    answers?: ChoiceJson[];
    matches: MatchJson[] | null;
  };
  /** A stored answer as Canvas writes it. */
  echo(stored: Answer | undefined): EchoJson;
  /** Canvas's answer in our own shape, for the question to check. Blanks and pairs are merged. */
  convert(input: unknown, stored: Answer | undefined): unknown;
}

export const Scalar = z.union([
  z.string(),
  z.number().transform(String),
  z.null().transform(() => ''),
]);

export function answerJson({ id, text }: Option): ChoiceJson {
  return { id: Number(id), text, html: inlineHtmlOf(text) };
}
