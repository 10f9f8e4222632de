import { expect, test } from 'vitest';
import { Exam } from '../../../support/client.ts';
import { useGradeline } from '../../../support/gradeline.ts';
import { outcome } from '../../../support/http.ts';
import { capital, inFolder, quizOf } from '../../../support/quizzes.ts';
import {
  accept,
  allTyping,
  askForGroups,
  askToAccept,
  blankQuiz,
  gainersOf,
  groupNamed,
  groupsOf,
  linesOf,
  typing,
} from './typing.ts';

const gradeline = useGradeline();

const RANDOM = 'n = random.randint(100, 999)\nkey = n + 0.125\n';

test('equal answers stand together, the most frequent first, in their commonest spelling', async () => {
  const exam = await gradeline.exam(blankQuiz({ correct: 'grey' }));
  await allTyping(exam, [' Gray', 'gray', 'gray', 'GREY', 'GREY', 'blue', '', '\u200b']);
  await exam.begin();
  expect(await linesOf(exam)).toEqual(['gray 3', '*GREY 2', 'blue 1']);
  expect(await groupsOf(exam)).toMatchObject({ attempts: 6, left_out: { groups: 0, answers: 0 } });
});

test('is_correct follows the key in force, through a regrade and its undo', async () => {
  const exam = await gradeline.exam(blankQuiz({ correct: 'grey' }));
  await allTyping(exam, ['gray', 'gray', 'grey']);
  await exam.addVersion(blankQuiz({ correct: 'gray' }));
  await exam.regrade({ dry_run: true });
  expect(await linesOf(exam)).toEqual(['gray 2', '*grey 1']);
  const regrade = await exam.regrade();
  expect(await linesOf(exam)).toEqual(['*gray 2', 'grey 1']);
  await gradeline.undo(regrade);
  expect(await linesOf(exam)).toEqual(['gray 2', '*grey 1']);
  await exam.regrade({ policy: 'current_and_previous_correct' });
  await exam.regrade();
  expect(await linesOf(exam)).toEqual(['*gray 2', '*grey 1']);
});

const SCENES = [
  {
    X: { correct: 'grey', tolerance: '1 typo' },
    script: 'n = 1\nsecret = 2\n',
    classes: [['$n', ' $N'], ['1'], ['1.0'], ['$secret'], ['2'], ['a: [*b'], ['blue'], ['glue']],
  },
  {
    X: { correct: '*gre*', compare: 'pattern' },
    classes: [['*', ' * '], ['bl*'], ['blue', 'BLUE'], ['\\*'], ['$n'], ['FIG_DIR/a.png']],
  },
  {
    X: { correct: '1.5', tolerance: '10%', units: { m: 1, cm: 100 } },
    classes: [['2', '200 cm', '2.0 m'], ['2.01'], ['0.5', '1/2'], ['none']],
  },
  {
    X: { correct: 'x', compare: 'expression' },
    classes: [['2x+2', '2(1+x)'], ['sin(2x)', '2 sin(x) cos(x)'], ['x^2']],
  },
  {
    X: { correct: '$key' },
    script: RANDOM,
    classes: [
      [(n) => -n - 0.125],
      [(n) => 10 * n + 1.25],
      [(n) => `${n}.13`],
      [(n) => n],
      ['none'],
    ],
  },
];

test.for(SCENES)(
  'after accepting and applying, exactly the members of the group gain: $X',
  async ({ X, script, classes }) => {
    const exam = await gradeline.exam(blankQuiz(X, script));
    const students = await allTyping(exam, classes.flat());
    const classOf = classes.flatMap((texts, index) => texts.map(() => index));
    const places = [...classOf.keys()];

    const { results } = await groupsOf(exam);
    const reached = [];
    // Each is accepted on top of those before it.
    for (const group of results) {
      const preview = await accept(exam, group);
      const gainers = gainersOf(await exam.regrade(), students);
      expect(gainersOf(preview, students)).toEqual(gainers);
      expect(gainers).toEqual(places.filter((place) => classOf[place] === classOf[gainers[0]]));
      expect(gainers, group.answer).toHaveLength(group.count);
      reached.push(...gainers);
    }
    expect(reached.sort((a, b) => a - b)).toEqual(places);
    expect((await groupsOf(exam)).results.filter((group) => !group.is_correct)).toEqual([]);
  },
);

test('an accepted relation holds for a student who comes later, and a fixed number is refused', async () => {
  const exam = await gradeline.exam(blankQuiz({ correct: '$key' }, RANDOM));
  const negative = (n: number) => -n - 0.125;
  await allTyping(exam, [negative, negative, negative, '7', '7', (n) => n + 0.125]);
  expect(await linesOf(exam)).toEqual(['the negative of the key 3', '7 2', '*the key 1']);
  expect((await askToAccept(exam, await groupNamed(exam, '7'))).body.error.code).toBe('random_key');

  const group = await groupNamed(exam, 'the negative of the key');
  await accept(exam, group);
  expect((await askToAccept(exam, group)).body.error.code).toBe('already_accepted');
  expect((await (await typing(exam, negative)).record()).score).toBe('100.00');
});

test('a relation waits for the regrade of a key that has changed', async () => {
  const exam = await gradeline.exam(blankQuiz({ correct: '$key' }, RANDOM));
  const students = await allTyping(exam, [(n) => -n - 0.125, (n) => -n]);
  await exam.addVersion(blankQuiz({ correct: '$n' }, RANDOM));
  const relation = () => groupNamed(exam, 'the negative of the key');
  expect((await relation()).obstacle.code).toBe('regrade_first');
  await exam.regrade();
  expect(gainersOf(await accept(exam, await relation()), students)).toEqual([1]);
});

test('a word is accepted in its own language, and a number in all', async () => {
  const exam = await gradeline.exam(
    Object.assign(
      {},
      ...['en', 'es', 'ca'].map((folder) => inFolder(folder, blankQuiz({ correct: '3' }))),
    ),
  );
  const students = [
    ...(await allTyping(exam, ['once', '2.5'], { lang: 'en' })),
    ...(await allTyping(exam, ['once', 'once', '2,50'], { lang: 'es' })),
  ];
  const { results } = await groupsOf(exam);
  expect(results.map(({ answer, language, count }) => [answer, language, count])).toEqual([
    ['2.5', null, 2],
    ['once', 'es', 2],
    ['once', 'en', 1],
  ]);
  await accept(exam, results[0]);
  expect(gainersOf(await exam.regrade(), students)).toEqual([1, 4]);
  expect(gainersOf(await accept(exam, results[1]), students)).toEqual([2, 3]);
  expect((await (await typing(exam, '2,5', { lang: 'ca' })).record()).score).toBe('100.00');
});

test('versions are counted together, unless they asked something else', async () => {
  const asking = (text: string, options: string[]) =>
    quizOf({
      q: { type: 'FillIn', text, context: 'X', items: { X: { correct: 'Lima', options } } },
    });
  const exam = await gradeline.exam(asking('A city of Chile', ['Lima', 'Cusco']));
  const students = [await typing(exam, 'Cusco')];
  await exam.addVersion(asking('A city of Peru', ['Lima', 'Cussco']));
  students.push(await typing(exam, 'Cussco'));
  await exam.addVersion(asking('A city of Peru', ['Cusco', 'Lima']));
  students.push(await typing(exam, 'Cusco'));
  const { results } = await groupsOf(exam);
  expect(results).toMatchObject([
    { answer: 'Cusco', count: 2, obstacle: null },
    { answer: 'Cusco', count: 1, obstacle: { code: 'other_problem' } },
  ]);
  expect(gainersOf(await accept(exam, results[0]), students)).toEqual([1, 2]);
});

test("a pool's question counts those who drew it", async () => {
  const { 'q.yml': question } = blankQuiz({ correct: 'grey' });
  const exam = await gradeline.exam({
    'quiz.yml': 'title: Pool\nquestions:\n  - { title: q, pick: 1, from: [q, r], score: 100 }\n',
    'q.yml': question,
    'r.yml': question,
  });
  await allTyping(exam, Array(6).fill('gray'));
  const counts = [];
  for (const file of ['q', 'r']) counts.push((await groupsOf(exam, file)).results[0]?.count ?? 0);
  expect(counts[0] + counts[1]).toBe(6);
});

test('a wrong question or group is refused by name', async () => {
  const exam = await gradeline.exam(
    quizOf({ capital, q: { type: 'FillIn', context: 'X', items: { X: { correct: 'a' } } } }),
  );
  await typing(exam, 'a');
  const answers = [
    await askForGroups(exam, 'capital'),
    await askForGroups(exam, 'nothing'),
    await askToAccept(exam, { id: 'abc' }),
    await askToAccept(exam, (await groupsOf(exam)).results[0]),
  ];
  expect(answers.map(outcome)).toEqual([
    '400 no_blanks',
    '400 unknown_question',
    '404 not_found',
    '400 is_correct',
  ]);
});

test('reading needs view_all_grades, and accepting both manage_assignments and manage_grades', async () => {
  const exam = await gradeline.exam(blankQuiz({ correct: 'grey' }));
  await typing(exam, 'gray');
  const group = await groupNamed(exam, 'gray');
  const statuses = [];
  for (const only of [
    ['view_all_grades', 'manage_grades'],
    ['manage_assignments'],
    ['manage_assignments', 'manage_grades'],
  ]) {
    const theirs = new Exam(
      await gradeline.adminOf(exam.institute, { only }),
      exam.institute,
      exam.id,
    );
    statuses.push([(await askForGroups(theirs)).status, (await askToAccept(theirs, group)).status]);
  }
  expect(statuses).toEqual([
    [200, 403],
    [403, 403],
    [403, 202],
  ]);
});
