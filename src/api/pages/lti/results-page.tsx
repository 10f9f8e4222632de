import { formatPoints } from '#quiz/format/points.ts';
import type { ContextResult } from '#operations/lti/seats.ts';
import { Table } from '../../console/parts/table.tsx';
import type { Reply } from '../../http/reply.ts';
import type { Links } from '../../links.ts';
import { page } from '../page.tsx';

interface Results {
  title: string;
  /** Of this page, with its ticket. */
  path: string;
  results: ContextResult[];
  nextPage: number | false;
}

export function resultsPage(links: Links, { title, path, results, nextPage }: Results): Reply {
  return page(
    { links, title, audience: 'student' },
    <main class="sheet panel">
      <h1>{title}</h1>
      <form method="post" action={`${path}/preview`}>
        <button>Preview as a student</button>
      </form>
      <h2>Results in this course</h2>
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
      <p class="quiet">
        To mark answers or regrade, ask your admin for an account in Gradeline’s console.
      </p>
      {nextPage && <a href={`${path}?page=${nextPage}`}>More</a>}
    </main>,
  );
}
