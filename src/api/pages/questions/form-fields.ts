import type { FormField } from '../editor-setup.ts';

// The fields that several types of question share.

export const TEXT: FormField = {
  kind: 'text',
  key: 'text',
  label: 'Text',
  hint: 'Markdown. Maths stands between · signs, and $name is a value of the script.',
  isNeeded: true,
};

export const PARTIAL: FormField = {
  kind: 'flag',
  key: 'partial_answer',
  label: 'A partly right answer earns a part of the points',
};

export const SHUFFLE: FormField = {
  kind: 'flag',
  key: 'shuffle',
  label: 'Shuffle for each student',
  usual: true,
};

export const SOLUTION: FormField = {
  kind: 'text',
  key: 'feedback',
  label: 'Worked solution',
  hint: 'Shown in the review.',
};
