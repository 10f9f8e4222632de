import type { VNode } from 'preact';
import type { Exam } from '#records/exams/exam.ts';
import { listQuestionFiles } from '#records/exams/versions.ts';
import type { Policy } from '#operations/regrades/policy.ts';
import { listRegrades, type Regrade } from '#operations/regrades/regrade.ts';
import { theExam } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { ListQuery } from '../../admin/lists.ts';
import { route } from '../../http/route.ts';
import { Moment } from '../../pages/moment.tsx';
import { ApiForm } from '../parts/api-form.tsx';
import { Check, Hidden, Select } from '../parts/fields.tsx';
import { Link, Panel } from '../parts/layout.tsx';
import { PagedTable, rowsOf, StateTag } from '../parts/table.tsx';
import { EXAM_PATH, examTab } from './exam-layout.tsx';
import { questionNamer } from './question-names.ts';

export const POLICIES: Record<Policy, string> = {
  current_correct_only: 'The new key only',
  current_and_previous_correct: 'The new key or the old one',
  full_credit: 'Full credit for everyone',
  no_regrade: 'Leave as it is',
};

/** A question is named only if the teacher says so, since that ends what an earlier regrade decided. */
const CHOICES = Object.entries({ '': 'Only if its key has changed', ...POLICIES });

export function titleOf({ id, dryRun }: Regrade): string {
  return `${dryRun ? 'Preview' : 'Regrade'} ${id}`;
}

export const regradeListRoute = route(
  {
    method: 'get',
    path: `${EXAM_PATH}/regrades`,
    rule: holding('manage_grades', theExam),
    query: ListQuery,
  },
  async (call, { grant, query }) => {
    const { exam } = grant;
    const files = await listQuestionFiles(call.core.db, exam);
    const nameOf = await questionNamer(call.core, exam);
    return examTab(
      call,
      { ...grant, tab: 'Regrades' },
      <>
        {exam.publishedVersion !== null && (
          <NewRegrade exam={exam} files={files.map(({ file }) => [file, nameOf(file)])} />
        )}
        <Panel title="Earlier ones">
          <PagedTable
            label="Regrades"
            page={query.page}
            empty="There has been no regrade."
            found={await listRegrades(call.core.db, exam, rowsOf(query))}
            columns={{
              Regrade: (regrade) => (
                <Link to={`/admin/regrades/${regrade.id}`}>{titleOf(regrade)}</Link>
              ),
              Version: ({ version }) => version,
              State: ({ state }) => <StateTag state={state} />,
              Started: ({ createdAt }) => <Moment at={createdAt} />,
            }}
          />
        </Panel>
      </>,
    );
  },
);

function NewRegrade({ exam, files }: { exam: Exam; files: [file: string, name: string][] }): VNode {
  return (
    <Panel title={`Regrade with the key of version ${exam.publishedVersion}`}>
      <p class="quiet">
        Correct the question, or upload the corrected quiz, first. A policy that you choose for a
        question replaces what earlier regrades decided for it. You see what would change before
        anything does.
      </p>
      <ApiForm
        calls={`POST /exams/${exam.id}/regrades`}
        goesTo="/admin/regrades/{id}"
        button="Preview"
        look="primary"
        class="grid"
      >
        <Hidden values={{ dry_run: true }} />
        {files.map(([file, name]) => (
          <Select label={name} name="questions" entry={file} options={CHOICES} />
        ))}
        <Check label="Only where the total rises" name="only_if_higher" />
      </ApiForm>
    </Panel>
  );
}
