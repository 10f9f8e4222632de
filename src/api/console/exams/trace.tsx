import type { VNode } from 'preact';
import { z } from 'zod';
import { LONGEST_LEAK } from '#quiz/leaks/leak.ts';
import type { Recognised } from '#quiz/leaks/tracer.ts';
import { readAttemptRecords } from '#records/attempts/records.ts';
import type { Exam } from '#records/exams/exam.ts';
import { askForTrace, findLeak } from '#operations/analyses/ask-trace.ts';
import { describeTrace } from '#operations/analyses/trace-sentence.ts';
import type { Core } from '../../../core/core.ts';
import { theExam } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { lineField } from '../../http/input.ts';
import { route } from '../../http/route.ts';
import { AnalysisProgress } from '../parts/analysis-progress.tsx';
import { ApiForm } from '../parts/api-form.tsx';
import { TextArea } from '../parts/fields.tsx';
import { Panel } from '../parts/layout.tsx';
import { Table } from '../parts/table.tsx';
import { EXAM_PATH } from './exam-layout.tsx';
import { statisticsView } from './statistics-layout.tsx';
import { WhoAndWhen } from './who-and-when.tsx';

export const tracePage = route(
  {
    method: 'get',
    path: `${EXAM_PATH}/trace`,
    rule: holding('view_all_grades', theExam),
    query: z.object({ key: lineField(64).optional() }),
  },
  async (call, { grant, query: { key } }) => {
    const { exam } = grant;
    const text = key === undefined ? undefined : await findLeak(call.core.db, exam, key);
    return statisticsView(
      call,
      { ...grant, view: 'Trace a leak' },
      <>
        <Panel title="Who was shown this question?">
          {key !== undefined && text === undefined && (
            <p class="notice">That trace is no longer kept. Paste its text again.</p>
          )}
          <ApiForm
            calls={`POST /exams/${exam.id}/trace`}
            goesTo={`/admin/exams/${exam.id}/trace?key={key}`}
            button="Trace"
            look="primary"
          >
            <TextArea
              label="The question as it was leaked"
              hint={`Paste or retype it, with its numbers, in up to ${LONGEST_LEAK.toLocaleString('en')} characters. A part may be enough.`}
              name="text"
              rows={5}
              dir="auto"
              required
              value={text}
            />
          </ApiForm>
        </Panel>
        {text !== undefined && (
          <Panel title="Result">{await outcomeOf(call.core, exam, text)}</Panel>
        )}
      </>,
    );
  },
);

async function outcomeOf(core: Core, exam: Exam, text: string): Promise<VNode> {
  const analysis = await askForTrace(core, exam, text);
  if (analysis.state !== 'done') return <AnalysisProgress analysis={analysis} />;
  const trace = analysis.result;
  const attempts = await readAttemptRecords(core.db, trace.attemptIds);
  const table = <WhoAndWhen label="Matching attempts" attempts={attempts} />;
  return (
    <>
      <p class="notice">{describeTrace(trace)}</p>
      {trace.questions.length > 0 && <Questions questions={trace.questions} />}
      {trace.verdict === 'traced' && (
        <>
          {table}
          <p class="quiet">
            A match shows whose page held these values, and not who passed them on. Check that the
            values above are those of the leak, and that the times fit.
          </p>
        </>
      )}
      {trace.verdict === 'too_many' && (
        <details>
          <summary>
            {attempts.length < trace.attempts
              ? `The ${attempts.length} attempts that began first`
              : 'The attempts'}
          </summary>
          {table}
        </details>
      )}
    </>
  );
}

function Questions({ questions }: { questions: Recognised[] }): VNode {
  return (
    <Table
      label="Recognised questions"
      rows={questions}
      empty=""
      columns={{
        'Recognised question': ({ title, file }) =>
          title && title !== file ? `${title} (${file})` : file,
        Language: questions.some(({ language }) => language) && (({ language }) => language),
        'Recognised values': ({ values }) =>
          values.map(({ name, value }) => `${name} = ${value}`).join(', ') || 'None',
        Attempts: ({ attempts }) => attempts.toLocaleString('en'),
      }}
    />
  );
}
