import type { VNode } from 'preact';
import { type Exam, ReviewPolicy, ScoresPolicy, ScoringPolicy } from '#records/exams/exam.ts';
import { ADMIN_PREFIX } from '../../links.ts';
import { ApiForm } from '../parts/api-form.tsx';
import { Check, Field, Select, TextArea } from '../parts/fields.tsx';
import { Link, Panel } from '../parts/layout.tsx';
import { optionsOf } from '../parts/table.tsx';

export function Settings({ exam }: { exam: Exam }): VNode {
  const moment = (at: Date | null) =>
    ({
      type: 'datetime-local',
      hint: 'In your own time zone.',
      'data-moment': at?.toISOString(),
    }) as const;
  return (
    <Panel title="Settings">
      <ApiForm
        calls={`PATCH /exams/${exam.id}`}
        says="The settings are saved."
        button="Save settings"
        look="primary"
        class="grid"
      >
        <Field
          label="Title"
          name="title"
          value={exam.ownTitle ?? ''}
          hint="Empty for the quiz’s own."
        />
        <Field
          label="Time limit"
          name="time_limit"
          value={exam.timeLimit ?? ''}
          inputmode="decimal"
          hint="In minutes. Empty for none."
        />
        <Field
          label="Allowed attempts"
          name="allowed_attempts"
          value={exam.allowedAttempts}
          type="number"
          hint="-1 for no limit."
          required
        />
        <Field label="Opens" name="unlock_at" {...moment(exam.unlockAt)} />
        <Field
          label="Due"
          name="due_at"
          {...moment(exam.dueAt)}
          hint="In your own time zone. Only Canvas clients see it, and it stops nobody."
        />
        <Field label="Closes" name="lock_at" {...moment(exam.lockAt)} />
        <Select
          label="Show the scores"
          name="scores"
          value={exam.scores}
          options={optionsOf(ScoresPolicy.options)}
        />
        <Select
          label="Show the right answers"
          name="review"
          value={exam.ownReview}
          options={optionsOf(ReviewPolicy.options)}
          hint="Never before the scores."
        />
        <Field
          label="Right answers from"
          name="show_correct_answers_at"
          {...moment(exam.showAnswersAt)}
        />
        <Field
          label="Right answers until"
          name="hide_correct_answers_at"
          {...moment(exam.hideAnswersAt)}
        />
        <Select
          label="Score that counts"
          name="scoring_policy"
          value={exam.scoringPolicy}
          options={optionsOf(ScoringPolicy.options)}
        />
        <Field
          label="Pass mark"
          name="pass_percentage"
          value={exam.passPercentage ?? ''}
          inputmode="decimal"
          hint="In per cent."
        />
        <Field label="Access code" name="access_code" value={exam.accessCode ?? ''} />
        <Field
          label="Allowed addresses"
          name="ip_filter"
          value={exam.ipFilter ?? ''}
          hint="Such as 192.0.2.7,198.51.100.0/24."
        />
        <Select
          label="Courses of an LMS that may use it"
          name="lti_access"
          value={exam.ltiAccess}
          options={[
            ['shared', 'Any, from the picker'],
            ['private', 'Only those that are given its link'],
          ]}
        />
        <Check label="Offer it to students" name="published" checked={exam.published} />
        <Check label="Rank the students" name="enable_ranks" checked={exam.enableRanks} />
        <Check label="Require Safe Exam Browser" name="require_seb" checked={exam.requireSeb} />
        <TextArea
          label="Browser Exam Keys"
          name="seb_browser_exam_keys"
          value={exam.sebBrowserExamKeys.join('\n')}
          spellcheck={false}
          hint="Optional. One key a line."
        />
        {exam.requireSeb && (
          <p>
            <Link to={`${ADMIN_PREFIX}/exams/${exam.id}/seb`}>
              Download the configuration for Safe Exam Browser
            </Link>
          </p>
        )}
      </ApiForm>
    </Panel>
  );
}
