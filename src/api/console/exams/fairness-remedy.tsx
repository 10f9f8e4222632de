import type { VNode } from 'preact';
import type { Finding } from '#quiz/fairness/report.ts';
import { ApiForm } from '../parts/api-form.tsx';
import { Hidden } from '../parts/fields.tsx';

/** As many as one regrade may name. */
const MOST_IDS = 50_000;

/** Previews full credit for a finding's question, in just its attempts. */
export function PreviewRemedy({ examId, finding }: { examId: number; finding: Finding }): VNode {
  const { attemptIds, file } = finding;
  const parts = Array.from({ length: Math.ceil(attemptIds.length / MOST_IDS) }, (_, part) =>
    attemptIds.slice(part * MOST_IDS, (part + 1) * MOST_IDS),
  );
  return (
    <>
      {parts.map((ids, part) => (
        <ApiForm
          calls={`POST /exams/${examId}/regrades`}
          goesTo="/admin/regrades/{id}"
          class="inline"
          button={`Preview full credit for ${parts.length > 1 ? `part ${part + 1} of ${parts.length}` : 'these attempts'}`}
        >
          <Hidden values={{ dry_run: true, policy: 'no_regrade' }} />
          <input type="hidden" name="questions" data-entry={file} value="full_credit" />
          <input type="hidden" name="attempt_ids" data-lines value={ids.join(' ')} />
        </ApiForm>
      ))}
    </>
  );
}
