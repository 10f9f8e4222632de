// A question as Canvas's REST API describes it.

import type { StoredSet } from '../qti/calculated.ts';

export const CANVAS_TYPES = [
  'multiple_choice_question',
  'true_false_question',
  'multiple_answers_question',
  'short_answer_question',
  'fill_in_multiple_blanks_question',
  'multiple_dropdowns_question',
  'matching_question',
  'numerical_question',
  'calculated_question',
  'essay_question',
  'text_only_question',
] as const;
export type CanvasType = (typeof CANVAS_TYPES)[number];

/** Canvas has most texts in two fields. The HTML counts, unless it is empty. */
export interface Rich {
  text: string;
  html: string;
}

export type NumberKey =
  | { kind: 'exact_answer'; exact: string; margin: string }
  | { kind: 'range_answer'; start: string; end: string }
  | { kind: 'precision_answer'; approximate: string; precision: string };

/** Each type reads its own few of these. */
export interface CanvasAnswer extends Rich {
  isRight: boolean;
  comment?: Rich;
  blank?: string;
  /** The right side of a row, whose left side is the text. */
  match?: string;
  number?: NumberKey;
  set?: StoredSet;
}

export interface CanvasFields {
  type: CanvasType;
  html: string;
  answers: CanvasAnswer[];
  distractors: string[];
  tolerance: string;
  formulas: string[];
  neutral: Rich;
  right: Rich;
  wrong: Rich;
}

export const NO_TEXT: Rich = { text: '', html: '' };

export const NO_FIELDS: CanvasFields = {
  type: 'text_only_question',
  html: '',
  answers: [],
  distractors: [],
  tolerance: '',
  formulas: [],
  neutral: NO_TEXT,
  right: NO_TEXT,
  wrong: NO_TEXT,
};

/** Stands before the name of a blank that the text also has as a word, which would be a second blank. */
export const BLANK_PREFIX = 'GAP_';
