import type { VNode } from 'preact';
import { Field } from '../parts/fields.tsx';

export function QuizPicker(): VNode {
  return (
    <>
      <Field label="The quiz, as a zip" type="file" name="quiz" accept=".zip" />
      <Field label="Or its folder" type="file" name="files" data-folder />
    </>
  );
}
