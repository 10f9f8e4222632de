import type { VNode } from 'preact';
import { assetUrl } from '../../pages/assets.ts';
import { Field, Hidden } from '../parts/fields.tsx';
import { useLinks } from '../parts/layout.tsx';

export function QuizPicker(): VNode {
  return (
    <>
      <Field
        label="The quiz, as a zip or an export"
        type="file"
        name="quiz"
        hint="Moodle XML, GIFT, Aiken, Canvas’s QTI 1.2 and spreadsheets are imported."
      />
      <Field label="Or its folder" type="file" name="files" data-folder />
      <Hidden values={{ hold: 'imports' }} />
      <details>
        <summary>Importing</summary>
        <div class="stack">
          <p class="quiet">
            To write questions in a spreadsheet, fill in{' '}
            <a href={assetUrl(useLinks(), 'questions.csv')} download="questions.csv">
              this template
            </a>
            . You see what was imported before students see anything.
          </p>
          <Field
            label="Which quiz"
            name="choose"
            hint="Its title or number, if the file holds several."
          />
          <Field
            label="Encoding"
            name="encoding"
            hint="Only if it is asked for, such as windows-1250."
          />
        </div>
      </details>
    </>
  );
}
