import type { VNode } from 'preact';
import { isFinished } from '#records/attempts/attempt.ts';
import type { AttemptRecord } from '#records/attempts/records.ts';
import { ApiForm } from '../parts/api-form.tsx';
import { Field } from '../parts/fields.tsx';

export function MinutesField({ label, hint }: { label: string; hint?: string }): VNode {
  return (
    <Field label={label} hint={hint} name="minutes" type="number" min="1" max="1440" required />
  );
}

/** Extends an attempt that is running, or reopens one that is finished. */
export function MoreTime({ attempt }: { attempt: AttemptRecord }): VNode | null {
  const { id, examId, state, endAt, hasSeenResults } = attempt;
  if (isFinished(attempt)) {
    const warning = hasSeenResults ? 'This student has already seen the right answers. ' : '';
    return (
      <ApiForm
        calls={`POST /attempts/${id}/reopen`}
        button="Reopen"
        class="row"
        confirms={`${warning}Let the attempt run again? It has no score until it is submitted again.`}
        says="It is running again. The student opens the exam as before."
      >
        <MinutesField label="Minutes to write again" />
      </ApiForm>
    );
  }
  if (state !== 'running' || endAt === null) return null;
  return (
    <ApiForm
      calls={`POST /exams/${examId}/extend`}
      button="Extend"
      class="row"
      says="The time is added."
    >
      <input type="hidden" name="attempt_ids" value={id} data-lines />
      <MinutesField label="Minutes to add" />
    </ApiForm>
  );
}
