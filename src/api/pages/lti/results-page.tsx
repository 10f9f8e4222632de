import { formatPoints } from '#quiz/format/points.ts';
import type { Exam } from '#records/exams/exam.ts';
import type { Link } from '#operations/linking/links.ts';
import type { ContextResult } from '#operations/lti/seats.ts';
import { Table } from '../../console/parts/table.tsx';
import type { Reply } from '../../http/reply.ts';
import type { Links } from '../../links.ts';
import { page } from '../page.tsx';

interface Results {
  exam: Exam;
  link: Link;
  /** Those of the console that the instructor may open. */
  tabs: { label: string; path: string }[];
  /** Of this page, with its ticket. */
  path: string;
  results: ContextResult[];
  nextPage: number | false;
}

export function resultsPage(
  links: Links,
  { exam, link, tabs, path, results, nextPage }: Results,
): Reply {
  const { title } = exam;
  return page(
    { links, title, audience: 'student' },
    <main class="sheet panel">
      <h1>{title}</h1>
      <form
        method="post"
        action={`${path}/console`}
        target="_blank"
        class="inline"
        aria-label="Open in a new tab"
      >
        {tabs.map((tab) => (
          <button name="tab" value={tab.path} class={tab.label === 'Room' ? 'primary' : undefined}>
            {tab.label}
          </button>
        ))}
      </form>
      {tabs.length === 0 && (
        <p class="notice">
          Students from outside this course take this exam too, so only your institute’s staff can
          watch, mark and regrade it.
        </p>
      )}
      {tabs.length > 0 && !link.isOwner && (
        <p class="quiet">The questions and settings are your institute’s. Ask it to change them.</p>
      )}
      {exam.publishedVersionId === null ? (
        <p class="notice">It is not published yet. Its Overview says what it waits for.</p>
      ) : (
        <form method="post" action={`${path}/preview`}>
          <button>Preview as a student</button>
        </form>
      )}
      <h2>Results in this course</h2>
      {link.rosterOwedAt && (
        <p class="quiet">
          The course’s members are being read from the LMS. <a href={path}>Refresh</a>
        </p>
      )}
      {link.rosterError && (
        <p class="notice bad verbatim">
          The course’s members could not be read, so only those who have come are listed.{' '}
          {link.rosterError}
        </p>
      )}
      <Table
        label="Results"
        rows={results}
        empty="No learner has opened it yet."
        columns={{
          Learner: ({ name }) => name,
          'Finished attempts': ({ attempts }) => attempts,
          Score: ({ keptScore, keptTotal, awaitsMark }) => (
            <>
              {keptScore === null ? '–' : `${formatPoints(keptScore)} / ${(keptTotal ?? 0) / 100}`}{' '}
              {awaitsMark && <span class="tag warn">Awaiting a mark</span>}
            </>
          ),
        }}
      />

      {nextPage && <a href={`${path}?page=${nextPage}`}>More</a>}
    </main>,
  );
}
