import type { VNode } from 'preact';
import type { Question, Quiz } from '#quiz/quizzes/quiz.ts';
import { asks } from '#quiz/types/index.ts';
import { randomSeed } from '#quiz/variants/variant.ts';
import type { Exam } from '#records/exams/exam.ts';
import { getQuiz, languagesOf } from '#records/exams/quiz-cache.ts';
import { tryQuestions } from '#operations/publishing/trials.ts';
import { theExam } from '../../access/locators.ts';
import { holding } from '../../access/rules.ts';
import { seedField } from '../../admin/edits.ts';
import { lineField, unlessEmpty } from '../../http/input.ts';
import { route } from '../../http/route.ts';
import { ADMIN_PREFIX } from '../../links.ts';
import { QUESTION_FORMS } from '../../pages/questions/index.ts';
import { QuestionSample, shownOf } from '../../pages/sample.tsx';
import { ApiForm } from '../parts/api-form.tsx';
import { Field, Hidden, Select } from '../parts/fields.tsx';
import { Link, useCall, useLinks } from '../parts/layout.tsx';
import { Filters, Pager, rowsOf } from '../parts/table.tsx';
import { EXAM_PATH, examTab } from './exam-layout.tsx';
import { SearchQuery } from './list.tsx';
import { editorPath } from './question-names.ts';

const Query = SearchQuery.extend({ seed: seedField, lang: unlessEmpty(lineField(35)) });

export const questionsRoute = route(
  {
    method: 'get',
    path: `${EXAM_PATH}/questions`,
    rule: holding('manage_assignments', theExam),
    query: Query,
  },
  async (call, { grant, query }) => {
    const { core, links } = call;
    const { exam } = grant;
    const tab = { ...grant, tab: 'Questions' } as const;
    const versionId = exam.publishedVersionId;
    if (versionId === null) return examTab(call, tab, <Unpublished exam={exam} />);

    const quiz = await getQuiz(core.db, { versionId, language: query.lang ?? null });
    const { language, figures } = quiz;
    const found = quiz.questions.filter((question) => matches(question, query.search));
    const { page, perPage } = rowsOf(query);
    const ids = found.slice((page - 1) * perPage, page * perPage).map(({ id }) => id);
    const { samples } = await tryQuestions(core, {
      seed: query.seed,
      of: { versionId, language, ids },
    });

    return examTab(
      call,
      tab,
      <>
        <Toolbar
          exam={exam}
          quiz={quiz}
          languages={await languagesOf(core.db, versionId)}
          search={query.search}
        />
        {samples.length === 0 && <p class="sheet">No question was found.</p>}
        {samples.map((sample) => (
          <section
            class="sheet panel"
            id={`question-${sample.question.id}`}
            aria-labelledby={`title-${sample.question.id}`}
          >
            <Heading quiz={quiz} question={sample.question} />
            <QuestionSample
              shown={shownOf(sample, { links, versionId, language, figures })}
              language={language}
            />
            <Actions exam={exam} quiz={quiz} question={sample.question} />
          </section>
        ))}
        <Pager count={found.length} page={page} />
      </>,
    );
  },
);

function matches({ title, file, definition }: Question, search = ''): boolean {
  return [title, file, definition.text].some((text) =>
    text.toLowerCase().includes(search.trim().toLowerCase()),
  );
}

function Unpublished({ exam }: { exam: Exam }): VNode {
  if (exam.latestState === 'checking')
    return (
      <p class="notice" data-live>
        The questions are being checked…
      </p>
    );
  return (
    <p class="notice">
      The questions can be edited once a version is published. The{' '}
      <Link to={`/admin/exams/${exam.id}`}>Overview</Link> says what it waits for.
    </p>
  );
}

function Toolbar({
  exam,
  quiz,
  languages,
  search,
}: {
  exam: Exam;
  quiz: Quiz;
  languages: string[];
  search?: string;
}): VNode {
  const base = `/admin/exams/${exam.id}/questions`;
  return (
    <div class="sheet panel">
      <p>
        Version {exam.publishedVersion}, out of {quiz.total}.{' '}
        <Link to={`${base}/edit`}>Edit the title, statement and sections</Link>, or{' '}
        <Link to={`${ADMIN_PREFIX}/exams/${exam.id}/quiz.zip`}>download the files</Link>.
      </p>
      <form class="row" action={useLinks().path(`${base}/edit`)}>
        <Select
          label="New question"
          name="type"
          options={[...QUESTION_FORMS].map(([type, { name }]) => [type, name])}
        />
        <button class="primary">Add</button>
      </form>
      <Filters>
        <Field label="Find a question" name="search" type="search" value={search} />
        {languages.length > 1 && (
          <Select
            label="Language"
            name="lang"
            value={quiz.language ?? ''}
            options={languages.map((each) => [each, each])}
          />
        )}
      </Filters>
    </div>
  );
}

function Heading({ quiz, question }: { quiz: Quiz; question: Question }): VNode {
  const { id, title, file, score, penalty, pool, section = -1, definition } = question;
  const facts = [
    quiz.sections[section]?.title,
    asks(definition) && `${score} ${score === 1 ? 'point' : 'points'}`,
    penalty && `a wrong answer costs ${Math.round(100 * penalty) / 100}`,
    pool && `one of a pool, of which a student gets ${pool.pick}`,
  ];
  return (
    <div>
      <h2 id={`title-${id}`}>
        <bdi>{title || file}</bdi>
      </h2>
      <span class="quiet">{facts.filter(Boolean).join(', ')}</span>
    </div>
  );
}

function Actions({ exam, quiz, question }: { exam: Exam; quiz: Quiz; question: Question }): VNode {
  const { id, file, script, section } = question;
  const reseeded = new URLSearchParams(useCall().queryFields());
  reseeded.set('seed', String(randomSeed()));
  // A pool moves as one, so its first question stands for it.
  const entries = quiz.questions.filter(
    (each, place) =>
      each.section === section &&
      (!each.pool || each.pool.id !== quiz.questions[place - 1]?.pool?.id),
  );
  const place = entries.findIndex(
    (each) => each.id === id || (each.pool && each.pool.id === question.pool?.id),
  );
  const form = {
    calls: `POST /exams/${exam.id}/edits`,
    goesTo: `/admin/exams/${exam.id}/versions/{number}`,
    look: 'small',
    class: 'inline',
  } as const;
  const shared = { version: exam.publishedVersion ?? 0, preview_regrade: false };
  const move = (button: string, moved: string, after: string): VNode => (
    <ApiForm {...form} button={button}>
      <Hidden values={shared} />
      <input type="hidden" name="change" data-entry="file" value={moved} />
      <input type="hidden" name="change" data-entry="after" value={after} />
    </ApiForm>
  );
  const [previous, next] = [entries[place - 1], entries[place + 1]];
  return (
    <div class="inline">
      <Link to={`${editorPath(exam, file)}&lang=${encodeURIComponent(quiz.language ?? '')}`}>
        Edit
      </Link>
      {script && <a href={`?${reseeded.toString()}#question-${id}`}>Another seed</a>}
      {previous && move('Move up', previous.file, file)}
      {next && move('Move down', file, next.file)}
      <ApiForm
        {...form}
        button="Remove"
        confirms="Remove this question? Attempts that have begun keep it."
      >
        <Hidden values={{ ...shared, remove: file }} />
      </ApiForm>
    </div>
  );
}
