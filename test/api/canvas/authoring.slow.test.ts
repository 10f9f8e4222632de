import { CanvasApi } from '@kth/canvas-api';
import { describe, expect, test } from 'vitest';
import { readFilesOfVersion } from '#records/exams/versions.ts';
import { formOf } from '../../support/canvas-forms.ts';
import { newTaker } from '../../support/canvas-taker.ts';
import { useGradeline } from '../../support/gradeline.ts';
import { ok } from '../../support/http.ts';

const gradeline = useGradeline();

/** A teacher's script. `call` uses a real client, and `form` sends what canvasapi sends. */
async function scriptFor(institute, id?: number, quiz = {}) {
  const teacher = await gradeline.member(institute, 'TeacherEnrollment');
  const canvas = new CanvasApi(`${gradeline.url}/api/v1`, teacher.token, {
    disableThrottling: true,
  });
  const quizzes = `courses/${institute.course_id}/quizzes`;
  id ??= (await canvas.request(quizzes, 'POST', { quiz: { title: 'Made', ...quiz } })).json.id;
  const path = `${quizzes}/${id}`;
  const form = (method: string, rest: string, body?: object) =>
    teacher.canvas(method, `/${path}${rest}`, undefined, { form: body && formOf(body) });
  return {
    id,
    teacher,
    form,
    get: async (rest = '') => (await canvas.get(path + rest)).json,
    put: async (rest: string, body: object) =>
      (await canvas.request(path + rest, 'PUT', body)).json,
    list: () => canvas.listItems(`${path}/questions`, { per_page: 3 }).toArray(),
    add: async (question: object) => ok(await form('POST', '/questions', { question })),
    taker: () => newTaker({ client: gradeline, institute, quizPath: `/${path}` } as never),
    async file(name: string) {
      const { version_number } = (await canvas.get(path)).json;
      return (await readFilesOfVersion(gradeline.core.db, id, version_number))
        .get(name)
        ?.toString();
    },
  };
}

const newQuiz = async (quiz = {}) => scriptFor(await gradeline.institute(), undefined, quiz);

async function uploaded(files: Record<string, string>) {
  const exam = await gradeline.exam(files);
  return { exam, ...(await scriptFor(exam.institute, exam.id)) };
}

const answers = (...given: [string, number, string?][]) =>
  given.map(([answer_text, answer_weight, blank_id]) => ({ answer_text, answer_weight, blank_id }));

const choice = (question_name: string, rest = {}) => ({
  question_name,
  question_type: 'multiple_choice_question',
  question_text: `<p>Pick for ${question_name}</p>`,
  answers: answers(['Wrong', 0], ['Right', 100]),
  ...rest,
});

const idOf = (question, text: string) => question.answers.find((each) => each.text === text).id;

/** Each is worth 12, with a student's answer and what Canvas gives for it. */
const TYPES = [
  { question: choice('one'), answer: (q) => idOf(q, 'Right'), earns: 12 },
  {
    question: {
      question_type: 'true_false_question',
      answers: answers(['True', 0], ['False', 100]),
    },
    answer: (q) => idOf(q, 'True'),
    earns: 0,
  },
  {
    question: {
      question_type: 'multiple_answers_question',
      answers: answers(['a', 100], ['b', 100], ['c', 100], ['d', 0], ['e', 0]),
    },
    answer: (q) => ['a', 'b', 'd'].map((text) => idOf(q, text)),
    earns: 4,
  },
  {
    question: {
      question_type: 'short_answer_question',
      answers: answers(['$HOME', 100], ['2.5', 100]),
    },
    answer: () => ({ ANSWER: '$home' }),
    earns: 12,
  },
  {
    question: {
      question_type: 'fill_in_multiple_blanks_question',
      question_text: '<p>The color is [color], or [other].</p>',
      answers: answers(['red', 100, 'color'], ['pink', 100, 'color'], ['blue', 100, 'other']),
    },
    answer: () => ({ GAP_color: 'Pink', other: 'green' }),
    earns: 6,
  },
  {
    question: {
      question_type: 'multiple_dropdowns_question',
      question_text: '<p>[x] and [y]</p>',
      answers: answers(['p', 0, 'x'], ['q', 100, 'x'], ['r', 100, 'y'], ['s', 0, 'y']),
    },
    answer: (q) => ({ x: idOf(q, 'q'), y: idOf(q, 's') }),
    earns: 6,
  },
  {
    question: {
      question_type: 'matching_question',
      matching_answer_incorrect_matches: 'moo',
      answers: [
        ['cat', 'pet'],
        ['dog', 'pet'],
        ['wolf', 'wild'],
      ].map(([answer_match_left, answer_match_right]) => ({
        answer_match_left,
        answer_match_right,
      })),
    },
    answer: (q) => [
      {
        answer_id: idOf(q, 'wolf'),
        match_id: q.matches.find(({ text }) => text === 'wild').match_id,
      },
    ],
    earns: 4,
  },
  {
    question: {
      question_type: 'numerical_question',
      answers: [
        { numerical_answer_type: 'exact_answer', answer_exact: 10, answer_error_margin: 0.5 },
        { numerical_answer_type: 'range_answer', answer_range_start: 1, answer_range_end: 2 },
      ],
    },
    answer: () => ({ ANSWER: '10.5' }),
    earns: 12,
  },
  {
    question: {
      question_type: 'calculated_question',
      question_text: '<p>Double [n].</p>',
      answer_tolerance: '1',
      answers: [3, 8].map((n) => ({ answer_text: 2 * n, variables: [{ name: 'n', value: n }] })),
    },
    answer: (q) => ({ ANSWER: String(2 * Number(/Double (\d)/.exec(q.question_text)[1]) + 1) }),
    earns: 12,
  },
  { question: { question_type: 'essay_question' }, answer: () => 'Because.', earns: 0 },
];

describe('questions', () => {
  test('each type earns what it does in Canvas, and can be sent back unchanged', async () => {
    const quiz = await newQuiz({ published: true });
    await quiz.add({ question_text: '<p>Read this first.</p>' });
    const made = [];
    for (const { question } of TYPES)
      made.push(await quiz.add({ question_text: 'Say.', points_possible: 12, ...question }));
    expect(made.map(({ question_type }) => question_type)).toEqual(
      TYPES.map(({ question }) => question.question_type),
    );
    expect(made[4]).toMatchObject({ question_text: '<p>The color is [color], or [other].</p>' });

    const before = await quiz.get();
    expect(before).toMatchObject({ points_possible: 120, question_count: 10, allowed_attempts: 1 });
    for (const question of await quiz.list())
      await quiz.put(`/questions/${question.id}`, { question });
    await quiz.put('', { quiz: before });
    expect(await quiz.get()).toEqual(before);

    const taker = await quiz.taker();
    ok(await taker.start());
    const shown = (await taker.questions()).slice(1);
    ok(await taker.answer(shown.map((q, place) => ({ id: q.id, answer: TYPES[place].answer(q) }))));
    ok(await taker.complete());
    const marked = await quiz.teacher.api(
      'GET',
      `/quiz_submissions/${taker.submission.id}/questions`,
    );
    expect(marked.quiz_submission_questions.slice(1).map(({ score }) => score ?? 0)).toEqual(
      TYPES.map(({ earns }) => earns),
    );
  }, 60_000);

  test('a text stays text, and the files are those that a person would write', async () => {
    const quiz = await newQuiz({ description: '<p>Good <b>luck</b></p>' });
    const texts = ['*a* $b', '- no: #1', '<b>'];
    const made = await quiz.add(
      choice('no: 1', {
        points_possible: 2.5,
        question_text: '<p>Is $name *bold*?</p>',
        answers: texts.map((text) => ({ text })),
        incorrect_comments: 'Alas',
      }),
    );
    expect(made).toMatchObject({
      question_name: 'no: 1',
      question_text: '<p>Is $name *bold*?</p>',
      answers: texts.map((text, place) => ({ text, weight: place === 0 ? 100 : 0 })),
      incorrect_comments: 'Alas',
      neutral_comments: '',
      warnings: [expect.stringContaining('the first is right')],
    });
    expect(await quiz.file('quiz.yml')).toBe(
      "title: Made\nstatement: Good **luck**\ntotal: 2.5\nhide_titles: true\nquestions:\n  - title: 'no: 1'\n    file: no-1\n    score: 2.5\n",
    );
  });

  test('ids outlast versions, are never used again, and a quiz can be emptied and refilled', async () => {
    const quiz = await newQuiz();
    const made = await Promise.all(['a', 'b'].map((name) => quiz.add(choice(name))));
    const first = await quiz.add(choice('c', { position: 1 }));
    await quiz.put(`/questions/${made[0].id}`, { question: { question_name: 'z', position: 2 } });
    expect((await quiz.list()).map(({ id }) => id)).toEqual([first.id, made[0].id, made[1].id]);

    for (const { id } of [first, ...made])
      expect((await quiz.form('DELETE', `/questions/${id}`)).status).toBe(204);
    expect(await quiz.get()).toMatchObject({ question_count: 0, points_possible: 0 });
    expect((await quiz.add(choice('c'))).id).toBeGreaterThan(first.id);
    expect(await quiz.list()).toHaveLength(1);
  }, 30_000);

  test("a version that fails its check is a 400 with lint's message, and the next builds on the last good one", async () => {
    const quiz = await newQuiz({ published: true });
    const { id } = await quiz.add(choice('a'));
    await (await quiz.taker()).take([]);
    const refused = await quiz.form('DELETE', `/questions/${id}`);
    expect(refused.status).toBe(400);
    expect(refused.body.message).toContain('quiz.yml: "questions" is missing.');
    await quiz.add(choice('b'));
    expect(await quiz.list()).toMatchObject([{ id }, { question_name: 'b' }]);
  });

  const pick = (text: string) =>
    `# Mine\ntype: SingleChoice\ntext: ${text}\nchoices:\n  - text: _one_\n    hint: Count again\n  - text: two\n    correct: true\n`;
  const outline = 'total: 1\nquestions:\n  - { title: Pick, file: pick, score: 1 }\n';

  test('a new key keeps hints and comments, and reaches the translations', async () => {
    const quiz = await uploaded({
      'en/quiz.yml': outline,
      'en/pick.yml': pick('Which?'),
      'es/quiz.yml': outline,
      'es/pick.yml': pick('¿Cuál?'),
    });
    const [{ id }] = await quiz.list();
    const edit = (question: object) => quiz.form('PUT', `/questions/${id}`, { question });
    ok(await edit({ answers: answers(['one', 100], ['two', 0]) }));
    const rekeyed = (text: string) =>
      pick(text)
        .replace('    correct: true\n', '')
        .replace('    hint', '    correct: true\n    hint');
    const sorted = (yaml: string) => yaml.split('\n').sort();
    expect(sorted(await quiz.file('en/pick.yml'))).toEqual(sorted(rekeyed('Which?')));
    expect(await quiz.file('es/pick.yml')).toMatch(/¿Cuál[^]*correct: true[^]*text: two\n$/);
    expect((await edit({ answers: answers(['one', 0], ['six', 100]) })).body.message).toContain(
      'translations',
    );
  });

  test('what Canvas cannot say is kept, or the edit is refused', async () => {
    const weighted = pick('Which?').replace('hint: Count again', 'weight: 50%');
    const quiz = await uploaded({
      'quiz.yml': `${outline}  - { file: sum, score: 0 }\n`,
      'pick.yml': weighted,
      'sum.yml': 'type: FillIn\ntext: Type $a.\ncontext: X\nitems: { X: { correct: $a } }\n',
      'sum.py': 'a = random.randint(1, 9)\n',
    });
    const [first, scripted] = await quiz.list();
    const edit = ({ id }, question: object) => quiz.form('PUT', `/questions/${id}`, { question });
    ok(await edit(first, { question_text: 'What?' }));
    expect(await quiz.file('pick.yml')).toBe(weighted.replace('Which?', 'What?'));
    expect(
      (await edit(first, { answers: answers(['one', 100], ['two', 0]) })).body.message,
    ).toContain('"choices"');
    expect((await edit(scripted, { question_text: 'Type [X].' })).body.message).toContain('script');
    expect(ok(await edit(scripted, { points_possible: 3 }))).toMatchObject({ points_possible: 3 });
    expect(await quiz.file('sum.py')).toBe('a = random.randint(1, 9)\n');
  }, 30_000);

  test('a student cannot read the keys', async () => {
    const quiz = await newQuiz({ published: true });
    await quiz.add(choice('a'));
    const { user } = await quiz.taker();
    const { course_id } = await quiz.get();
    expect(
      (await user.canvas('GET', `/courses/${course_id}/quizzes/${quiz.id}/questions`)).status,
    ).toBe(403);
  });
});

describe('groups', () => {
  test('a group is made empty, filled, reordered and deleted', async () => {
    const quiz = await newQuiz({ published: true });
    const created = await quiz.form('POST', '/groups', {
      quiz_groups: [{ name: 'Two of', pick_count: 2, question_points: 5 }],
    });
    expect(created.status).toBe(201);
    const [{ id }] = created.body.quiz_groups;
    const last = await quiz.add(choice('last'));
    const members = [];
    for (const [name, points_possible] of [
      ['a', 6],
      ['b', 11],
      ['c', 11],
    ] as const) {
      members.push(await quiz.add(choice(name, { quiz_group_id: id })));
      expect(await quiz.get()).toMatchObject({ points_possible });
    }
    expect(await quiz.get(`/groups/${id}`)).toMatchObject({
      name: 'Two of',
      pick_count: 2,
      position: 1,
    });

    // canvasapi's group objects take the quiz's id for the course's.
    const form = formOf({ quiz_groups: [{ pick_count: 3, question_points: 2 }] });
    ok(
      await quiz.teacher.canvas(
        'PUT',
        `/courses/${quiz.id}/quizzes/${quiz.id}/groups/${id}`,
        undefined,
        { form },
      ),
    );
    await quiz.form('POST', `/groups/${id}/reorder`, { order: [{ id: members[2].id }] });
    await quiz.form('POST', '/reorder', { order: [{ id: last.id, type: 'question' }] });
    await quiz.put(`/questions/${members[0].id}`, {
      question: { quiz_group_id: null, points_possible: 4 },
    });
    expect(await quiz.list()).toMatchObject([
      { question_name: 'last', points_possible: 1 },
      { question_name: 'c', quiz_group_id: id, points_possible: 2 },
      { question_name: 'b', quiz_group_id: id },
      { question_name: 'a', quiz_group_id: null, points_possible: 4 },
    ]);
    await quiz.form('DELETE', `/questions/${members[1].id}`);
    expect(await quiz.get()).toMatchObject({ points_possible: 7, question_count: 3 });

    expect((await quiz.form('DELETE', `/groups/${id}`)).status).toBe(204);
    expect((await quiz.list()).map(({ question_name }) => question_name)).toEqual(['last', 'a']);
    expect(await quiz.get('/groups')).toEqual({ quiz_groups: [] });
  }, 60_000);

  test("an upload's pool is a group whose id outlasts other edits", async () => {
    const essay = 'type: OpenQuestion\ntext: Why?\n';
    const quiz = await uploaded({
      'quiz.yml':
        'total: 3\nsections:\n  - questions:\n      # Mine\n      - { title: Pool, pick: 1, score: 3, from: [a, b, c] }\n',
      ...{ 'a.yml': essay, 'b.yml': essay, 'c.yml': essay },
    });
    const [{ quiz_group_id: id }] = await quiz.list();
    await gradeline.admin('POST', `/exams/${quiz.id}/edits`, { version: 1, remove: 'a' });
    await quiz.add(choice('d', { quiz_group_id: id }));
    expect(await quiz.get('/groups')).toMatchObject({
      quiz_groups: [{ id, name: 'Pool', question_points: 3 }],
    });
    expect(await quiz.file('quiz.yml')).toContain('# Mine');
    expect(await quiz.list()).toHaveLength(3);
  });
});
