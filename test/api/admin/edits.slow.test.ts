import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import type { Exam } from '../../support/client.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, outcome } from '../../support/http.ts';
import { inFolder } from '../../support/quizzes.ts';
import { until } from '../../support/until.ts';

const gradeline = useGradeline();

const CAPITAL = `# Checked against the atlas.
type: SingleChoice
text: The capital?

choices:
  - text: Lima   # of Peru
    correct: true
  - text: Quito
hide_score: no
`;
const OUTLINE = `title: Places
questions:
  # The easy one.
  - { title: capital, file: capital, score: 60 }
  - title: pool
    pick: 1
    from: [one, two]
    score: 40
`;
const FILES = {
  'quiz.yml': OUTLINE,
  'capital.yml': CAPITAL,
  'one.yml': CAPITAL,
  'two.yml': CAPITAL,
};

const send = (exam: Exam, json: object) =>
  gradeline.admin('POST', `/exams/${exam.id}/edits`, { version: 1, ...json });

async function edit(exam: Exam, json: object) {
  const { number } = ok(await send(exam, json));
  return until('it is checked', async () => {
    const version = await gradeline.get(`/exams/${exam.id}/versions/${number}`);
    return version.state !== 'checking' && version;
  });
}

async function download({ id }: Exam, query = '') {
  const headers = { Authorization: `Bearer ${gradeline.token}` };
  const response = await fetch(`${gradeline.url}/api/v2.5/admin/exams/${id}/quiz.zip${query}`, {
    headers,
  });
  const entries = unzipSync(new Uint8Array(await response.arrayBuffer()));
  return Object.fromEntries(
    Object.entries(entries).map(([path, bytes]) => [path, strFromU8(bytes)]),
  );
}

test('an edit makes a version and previews its regrade, and each version can be downloaded as it is', async () => {
  const exam = await gradeline.exam(FILES);
  await exam.take(['capital']);
  const corrected = CAPITAL.replace(
    '    correct: true\n  - text: Quito',
    '  - text: Quito\n    correct: true',
  );
  const { state, regrade_id } = await edit(exam, { files: { 'Capital.yml': corrected } });
  expect(state).toBe('published');
  expect(await gradeline.regradeEnded(regrade_id)).toMatchObject({
    dry_run: true,
    version: 2,
    lowered: 1,
  });
  expect(await download(exam)).toEqual({ ...FILES, 'capital.yml': corrected });
  expect(await download(exam, '?version=1')).toEqual(FILES);
  expect(outcome(await gradeline.admin('GET', `/exams/${exam.id}/quiz.zip?version=9`))).toBe(
    '404 not_found',
  );
});

test('teachers who edit one version at once all keep their work, even beside an edit that is rejected', async () => {
  const exam = await gradeline.exam(FILES);
  const added = (file: string) => ({
    files: { [`${file}.yml`]: CAPITAL },
    add: { file, title: file, score: 5 },
  });
  const versions = await Promise.all([
    edit(exam, { files: { 'one.yml': 'type: Nonsense' } }),
    edit(exam, { files: { 'capital.yml': CAPITAL.replace('The capital?', 'Which city?') } }),
    edit(exam, { files: { 'capital.yml': CAPITAL.replace('Quito', 'Cusco') } }),
    edit(exam, added('third')),
    edit(exam, added('fourth')),
  ]);
  expect(versions.map(({ state }) => state)).toEqual(['rejected', ...Array(4).fill('published')]);
  const files = await download(exam);
  expect(files['capital.yml']).toBe(
    CAPITAL.replace('The capital?', 'Which city?').replace('Quito', 'Cusco'),
  );
  expect([files['one.yml'], (await gradeline.get(`/exams/${exam.id}`)).max_score]).toEqual([
    CAPITAL,
    '110.00',
  ]);

  const late = await send(exam, {
    files: { 'capital.yml': CAPITAL.replace('The capital?', 'Where?') },
  });
  expect(outcome(late)).toBe('409 edit_conflict');
  expect(late.body.error.message).toContain('text: Which city?');
  expect(outcome(await send(exam, { remove: 'capital' }))).toBe('409 edit_conflict');
});

test('questions are added, moved and removed in every language, and the comments and the total follow', async () => {
  const exam = await gradeline.exam({ ...inFolder('en', FILES), ...inFolder('es', FILES) });
  await edit(exam, {
    files: { 'en/new.yml': CAPITAL },
    add: { file: 'new', title: 'New: one', score: 2.5, after: null },
  });
  await edit(exam, {
    change: [
      { file: 'capital', after: 'two' },
      { file: 'one', language: 'es', title: 'Una' },
    ],
  });
  await edit(exam, { remove: 'two' });

  const files = await download(exam);
  expect(files['es/quiz.yml']).toBe(`title: Places
questions:
  - title: 'New: one'
    file: new
    score: 2.5
  - title: pool
    pick: 1
    from: [{ file: one, title: Una }]
    score: 40
  # The easy one.
  - { title: capital, file: capital, score: 60 }
total: 102.5
`);
  expect(files['en/quiz.yml']).toContain('from: [one]');
  expect(Object.keys(files).filter((path) => /new|two/.test(path))).toEqual([
    'en/new.yml',
    'es/new.yml',
  ]);
});

test.for([
  [{ files: { '../x.yml': '' } }, '400 bad_path'],
  [{ files: { '.hidden.yml': '' } }, '400 bad_path'],
  [{ remove: 'missing' }, '400 unknown_question'],
  [{ change: { file: 'capital', after: 'missing' } }, '400 unknown_question'],
  [{ change: { file: 'capital', language: 'fr', title: 'Capitale' } }, '400 bad_field'],
  [{ change: { file: 'capital', section: 3 } }, '400 bad_field'],
  [{ add: { file: 'capital' } }, '409 question_exists'],
  [{ add: { file: 'absent' } }, '400 missing_field'],
  [{ files: { 'capital.yml': CAPITAL } }, '400 no_change'],
  [{ version: 7 }, '404 not_found'],
])('%j is refused with %s', async ([json, expected]) => {
  expect(outcome(await send(await gradeline.exam(FILES), json))).toBe(expected);
});

test('a trial builds a draft for a seed with its key, or says on which line it fails', async () => {
  const exam = await gradeline.exam(FILES);
  const yaml = 'type: FillIn\ntext: Twice $a <script>\ncontext: X\nitems:\n  X: { correct: $b }\n';
  const attempt = async (script: string) =>
    ok(await gradeline.admin('POST', `/exams/${exam.id}/trials`, { yaml, script, seed: 21 }));
  const built = await attempt('a = seed\nb = 2 * a\n');
  expect(built).toMatchObject({ question: { text: 'Twice 21 <script>' }, key: { X: '42' } });
  expect(built.html).toContain('Twice 21 &lt;script');
  expect(await attempt('a = 1\nb = a / 0\n')).toMatchObject({
    html: null,
    problems: [{ file: 'question.py', line: 2, severity: 'error' }],
  });
});
