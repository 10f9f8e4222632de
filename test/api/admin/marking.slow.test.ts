import { describe, expect, test } from 'vitest';
import { useGradeline } from '../../support/gradeline.ts';
import { ok, outcome } from '../../support/http.ts';
import { inFolder } from '../../support/quizzes.ts';
import {
  answerPath,
  essayPoints,
  essayQuiz,
  ITEMS,
  markEssay,
  questionPath,
  remarked,
} from '../../support/rubrics.ts';

const gradeline = useGradeline();
const [LAW, EXAMPLE, UNITS] = Object.keys(ITEMS);

async function hall(size: number, files = essayQuiz(), settings = {}) {
  const exam = await gradeline.exam(files, settings);
  const students = [];
  while (students.length < size) students.push(await exam.take(['essay']));
  const marker = () => gradeline.member(exam.institute, 'TeacherEnrollment');
  const next = async (who, json = {}) =>
    ok(await who.admin('POST', `${questionPath(students[0])}/next`, json)).attempt_id;
  return { exam, students, marker, next };
}

describe('markers', () => {
  test('never get the same answer, until a claim lapses or is given up', async () => {
    const { students, marker, next } = await hall(3);
    const markers = await Promise.all([1, 2, 3, 4].map(marker));
    const given = await Promise.all(markers.map((each) => next(each)));
    expect(given.toSorted()).toEqual([...students.map(({ id }) => id), null].sort());

    const [holder, idle] = [students[0].id, null].map((id) => markers[given.indexOf(id)]);
    const path = answerPath(students[0]);
    const { stamp } = await idle.get(path);
    expect(await next(holder)).toBe(students[0].id);
    expect(outcome(await idle.admin('PUT', `${path}/claim`))).toBe('409 answer_claimed');
    expect(outcome(await idle.admin('PUT', path, { stamp, points: 1 }))).toBe('409 answer_claimed');

    await gradeline.sql('update marking_claims set expires_at = now() where marker_id = $1', [
      holder.id,
    ]);
    expect(await next(idle)).toBe(students[0].id);
    ok(await holder.admin('DELETE', `${path}/claim`));
    expect(await next(holder)).toBeNull();
    ok(await idle.admin('DELETE', `${path}/claim`));
    expect(await next(holder)).toBe(students[0].id);
  });

  test("cannot overwrite a mark that they have not seen, but are not held up by another question's", async () => {
    const { exam, students, marker } = await hall(1);
    const [[student], late] = [students, await marker()];
    const { stamp } = await late.get(answerPath(student));
    const save = (mark) => late.admin('PUT', answerPath(student), { stamp, ...mark });
    ok(await exam.mark(student, { capital: { score: 1 } }));
    ok(await save({ points: 3 }));
    ok(await save({ points: 3 }));
    expect((await student.record()).revision).toBe(3);

    await markEssay(student, { ticks: [LAW] });
    expect((await save({ points: 3 })).body.error).toMatchObject({
      code: 'mark_changed',
      message: expect.stringContaining('4.00 points'),
    });
    expect(await essayPoints(students)).toEqual([4]);
  });

  test('skip, go on, go back and see the counts, with names only if they ask', async () => {
    const { exam, students, next } = await hall(3);
    const [a, b, c] = students;
    ok(await gradeline.admin('DELETE', `/users/${(await c.record()).user_id}`));
    expect(await next(gradeline, { after: a.id })).toBe(b.id);
    expect(await markEssay(b, { ticks: [EXAMPLE, UNITS], next: true })).toMatchObject({
      ...{ points: '4.00', ticks: [2, 3], name: null, answer: 'Because it is.' },
      next_attempt_id: a.id,
    });
    expect((await gradeline.get(`/exams/${exam.id}/marking`)).results).toMatchObject([
      { file: 'essay', waiting: 1, marked: 1 },
    ]);
    const list = async (query) =>
      (await gradeline.get(`${questionPath(a)}/answers?${query}`)).results;
    expect(await list('state=marked')).toMatchObject([{ attempt_id: b.id, name: null }]);
    expect(await list('state=waiting&names=true')).toMatchObject([
      { attempt_id: a.id, name: 'Student', claimed_by: expect.any(String) },
    ]);
    ok(await gradeline.admin('DELETE', `/users/${(await a.record()).user_id}`));
    expect(await next(gradeline)).toBeNull();
  });

  test('are told what is wrong with a request', async () => {
    const { exam, students } = await hall(1);
    const [student] = students;
    const { stamp } = await gradeline.get(answerPath(student));
    const save = (mark) => gradeline.admin('PUT', answerPath(student), { stamp, ...mark });
    const change = (json) => gradeline.admin('PATCH', `${questionPath(student)}/rubric`, json);
    const grader = await gradeline.adminOf(exam.institute, { only: ['manage_grades'] });
    expect(
      [
        await save({ ticks: [9] }),
        await save({ ticks: [1], points: 4 }),
        await save({ points: 4, stamp: undefined }),
        await change({ points: { 9: 1 } }),
        await change({ points: { 1: 0, 2: 0 } }),
        await change({ points: { 1: 4 } }),
        await change({ points: { 1: 5 }, version: 7 }),
        await gradeline.admin('POST', `/exams/${exam.id}/marking/999999/next`, {}),
      ].map(outcome),
    ).toEqual([
      ...['400 unknown_item', '400 bad_field', '400 missing_field', '400 unknown_item'],
      ...['400 rubric_gives_nothing', '400 no_change', '409 other_version', '404 not_found'],
    ]);
    const points = { points: { 1: 5 } };
    expect((await grader.admin('PATCH', `${questionPath(student)}/rubric`, points)).status).toBe(
      403,
    );
  });
});

describe("a change of an item's points", () => {
  test('is written into every language, and re-marks those who have the item, in the name of its author', async () => {
    const spanish = essayQuiz({ Ley: 4, Ejemplo: 6, Unidades: -2 });
    spanish['essay.yml'] += '# Un comentario\n';
    const files = { ...inFolder('en', essayQuiz()), ...inFolder('es', spanish) };
    const { exam, students, marker } = await hall(3, files);
    students.push(await exam.take(['essay'], { lang: 'es' }));
    const marks = [
      { ticks: [LAW] },
      { ticks: [EXAMPLE] },
      { points: 4 },
      { ticks: ['Ley', 'Unidades'] },
    ];
    for (const [place, mark] of marks.entries()) await markEssay(students[place], mark);

    const teacher = await marker();
    ok(await teacher.admin('PATCH', `${questionPath(students[0])}/rubric`, { points: { 1: 4.5 } }));
    await remarked(exam);
    expect(await essayPoints(students)).toEqual([4.5, 6, 4, 2.5]);
    expect((await students[3].result(3)).score).toBe('2.50');
    expect((await students[1].record()).revision).toBe(2);
    const { results } = await gradeline.get(
      `/audit-log?action=exam.remarked&user_id=${teacher.id}`,
    );
    expect(results).toMatchObject([{ details: { version: 2, changed: 2 } }]);
    const [{ text }] = await gradeline.sql(
      "select convert_from(content, 'utf8') as text from exam_files where path = 'es/essay.yml' order by version_id desc",
    );
    expect(text).toBe(spanish['essay.yml'].replace('points: 4', 'points: 4.5'));
  });

  test("comes with an upload too, and Canvas's route ends the ticks only with other points", async () => {
    const { exam, students } = await hall(2, essayQuiz(null));
    await exam.addVersion(essayQuiz());
    for (const student of students) await markEssay(student, { ticks: [LAW] });
    ok(await exam.mark(students[0], { essay: { score: 4, comment: 'As it was' } }));
    ok(await exam.mark(students[1], { essay: { score: 7 } }));
    await exam.addVersion(essayQuiz({ [EXAMPLE]: 9, [LAW]: 1 }));
    await remarked(exam);
    expect(await essayPoints(students)).toEqual([1, 7]);
  });
});

test('a student sees the rubric only in the review of a marked answer, once the scores are out', async () => {
  const question = { text: 'Explain $a.', script: 'a = 7' };
  const files = essayQuiz({ 'Says $a <b>': 4, [EXAMPLE]: 6 }, question);
  const exam = await gradeline.exam(files);
  const student = await exam.begin();
  expect(JSON.stringify(student.questions)).not.toContain(EXAMPLE);
  ok(await student.save({ [student.question('essay').id]: 'So.' }));
  await student.finish();
  const review = async () => (await student.review()).text;
  expect(await review()).not.toContain(EXAMPLE);

  await exam.change({ scores: 'on_release' });
  await markEssay(student, { ticks: ['Says 7 <b>'] });
  expect(await review()).not.toContain(EXAMPLE);
  ok(await gradeline.admin('POST', `/exams/${exam.id}/release`));
  expect(await review()).toMatch(
    /Says 7 &lt;b&gt;.*?>Applies<.*?\+4\.00.*Gives an example.*?>Does not apply</,
  );

  await exam.addVersion(essayQuiz({ 'The answer of next year': 10 }, { text: 'Another problem' }));
  await remarked(exam);
  expect(await review()).toContain('Says 7');
  expect(await review()).not.toContain('next year');
  expect(await essayPoints([student])).toEqual([4]);
});
