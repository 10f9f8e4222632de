import type { Exam } from '#records/exams/exam.ts';
import type { Reply } from '../../http/reply.ts';
import type { Links } from '../../links.ts';
import { page } from '../page.tsx';

interface Picker {
  /** Of this page, with its ticket. */
  path: string;
  exams: (Exam & { url: string })[];
  count: number;
  search: string | undefined;
  /** Without a return URL, the instructor can only copy a link. */
  canChoose: boolean;
}

export function pickerPage(links: Links, { path, exams, count, search, canChoose }: Picker): Reply {
  return page(
    { links, title: 'Pick an exam', audience: 'student', postsAway: true },
    <main class="sheet panel">
      <h1>Pick an exam</h1>
      <form action={path} class="row" role="search">
        <label class="field">
          Title
          <input type="search" name="search" value={search} />
        </label>
        <button>Search</button>
      </form>
      {count === 0 && <p class="quiet">No published exam was found.</p>}
      {exams.map(({ id, title, url }) => (
        <form method="post" action={path} class="pick">
          <input type="hidden" name="exam_id" value={id} />
          <p>
            <strong>{title}</strong>
            <br />
            <span class="quiet verbatim">{url}</span>
          </p>
          {canChoose && (
            <button class="primary" aria-label={`Choose ${title}`}>
              Choose
            </button>
          )}
        </form>
      ))}
      {count > exams.length && (
        <p class="quiet">Search to find the other {count - exams.length}.</p>
      )}
    </main>,
  );
}

/** Has the browser post the picked link to the platform. */
export function handOverPage(links: Links, returnUrl: string, fields: [string, string][]): Reply {
  return page(
    { links, title: 'Adding the exam', audience: 'student', postsAway: true, script: 'student.js' },
    <main class="sheet narrow">
      <h1>Adding the exam…</h1>
      <form method="post" action={returnUrl} data-send-at-once>
        {fields.map(([name, value]) => (
          <input type="hidden" name={name} value={value} />
        ))}
        <button class="primary">Continue</button>
      </form>
    </main>,
  );
}
