import type { Exam } from '#records/exams/exam.ts';
import { Field } from '../../console/parts/fields.tsx';
import type { Reply } from '../../http/reply.ts';
import type { Links } from '../../links.ts';
import { page } from '../page.tsx';

interface Picker {
  /** Of this page, with its ticket. */
  path: string;
  exams: (Exam & { url: string; isOwn: boolean })[];
  count: number;
  search: string | undefined;
  /** Without a return URL, the instructor can only copy a link. */
  canChoose: boolean;
}

const WAITS_FOR: Record<Exam['latestState'], string> = {
  checking: 'It is being checked…',
  held: 'Open it to read what was imported, and publish it. Then search again here.',
  rejected: 'Open it to see why it was not accepted.',
  published: '',
};

function isBeingChecked({ publishedVersionId, latestState }: Exam): boolean {
  return publishedVersionId === null && latestState === 'checking';
}

export function pickerPage(links: Links, { path, exams, count, search, canChoose }: Picker): Reply {
  return page(
    {
      links,
      title: 'Pick an exam',
      audience: 'student',
      postsAway: true,
      refreshSeconds: exams.some(isBeingChecked) ? 2 : undefined,
    },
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
      {exams.map(({ id, title, url, isOwn, publishedVersionId, latestState }) => (
        <form method="post" action={path} class="pick">
          <input type="hidden" name="exam_id" value={id} />
          <p>
            <strong>{title}</strong>
            <br />
            <span class="quiet verbatim">
              {publishedVersionId === null ? WAITS_FOR[latestState] : url}
            </span>
          </p>
          {isOwn && (
            <button
              formaction={`${path}/open`}
              formtarget="_blank"
              aria-label={`Open ${title} in a new tab`}
            >
              Open
            </button>
          )}
          {canChoose && publishedVersionId !== null && (
            <button class="primary" aria-label={`Choose ${title}`}>
              Choose
            </button>
          )}
        </form>
      ))}
      {count > exams.length && (
        <p class="quiet">Search to find the other {count - exams.length}.</p>
      )}
      <h2>Or bring your own</h2>
      <form method="post" action={`${path}/exams`} enctype="multipart/form-data" class="stack">
        <Field label="Name of the exam" name="title" maxlength={255} required />
        <Field
          label="Its questions"
          type="file"
          name="quiz"
          hint="An export from Moodle or Canvas, GIFT, Aiken, a spreadsheet or a quiz’s zip. Without a file, you write them in the editor."
        />
        <Field label="Which quiz" name="choose" hint="Only if the file holds several." />
        <div class="actions">
          <button>Make the exam</button>
        </div>
      </form>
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
