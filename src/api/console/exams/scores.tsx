import type { VNode } from 'preact';
import type { Exam } from '#records/exams/exam.ts';
import { Moment } from '../../pages/moment.tsx';
import { ApiForm } from '../parts/api-form.tsx';
import { Panel } from '../parts/layout.tsx';

interface Props {
  exam: Exam;
  areOut: boolean;
  mayRelease: boolean;
}

/** For an exam that does not show its scores at once. */
export function Scores({ exam, areOut, mayRelease }: Props): VNode {
  return (
    <Panel title="Release of scores">
      <p>
        <span class={`tag ${areOut ? 'good' : 'warn'}`}>{areOut ? 'Shown' : 'Withheld'}</span>{' '}
        <State exam={exam} areOut={areOut} />
      </p>
      {mayRelease && exam.releasedAt === null && (
        <ApiForm
          calls={`POST /exams/${exam.id}/release`}
          confirms="Show every student their score, and send the grades to their LMS? What they have seen cannot be taken back."
          says="The scores are released."
          button="Release the scores"
        />
      )}
    </Panel>
  );
}

function State({ exam: { scores, releasedAt }, areOut }: Omit<Props, 'mayRelease'>): VNode {
  if (releasedAt) {
    return (
      <>
        Released on <Moment at={releasedAt} />. A later result is shown at once.
      </>
    );
  }
  if (areOut)
    return <>The exam has closed for everyone. Reopening it hides unreleased scores again.</>;
  const until = scores === 'after_close' ? 'the exam has closed for everyone' : 'they are released';
  return <>Students and their LMS get no score until {until}.</>;
}
