import { z } from 'zod';
import type { Answer } from '#quiz/questions/contract.ts';
import type { Option } from '#quiz/questions/options.ts';
import { inlineHtmlOf } from './html.ts';

/** One of our questions as the Canvas question that is nearest to it. */
export interface CanvasForm {
  fields: {
    question_type: string;
    question_text: string;
    answers?: object[];
    matches: object[] | null;
  };
  /** A stored answer as Canvas writes it. */
  echo(stored: Answer | undefined): unknown;
  /** Canvas's answer in our own shape, for the question to check. Blanks and pairs are merged. */
  convert(input: unknown, stored: Answer | undefined): unknown;
}

export const Scalar = z.union([
  z.string(),
  z.number().transform(String),
  z.null().transform(() => ''),
]);

export function answerJson({ id, text }: Option): object {
  return { id: Number(id), text, html: inlineHtmlOf(text) };
}
