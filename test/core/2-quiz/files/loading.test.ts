import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadQuiz } from '#quiz/files/load.ts';
import { pickTranslation } from '#quiz/format/languages.ts';
import { capital, inFolder, ONE_QUESTION, quizOf } from '../../../support/quizzes.ts';
import { asFiles, lint, lintBriefly, load } from '../../../support/variants.ts';

const withQuestion = (yaml: string) => ({ ...ONE_QUESTION, 'capital.yml': yaml });
const definitionOf = (yaml: string) => load(withQuestion(yaml)).questions[0].definition;

describe('layouts', () => {
  test.for(['sample.pbm', 'en', 'sample.pbm/en', 'downloads/sample.pbm/en'])(
    'a quiz loads from the folder %s',
    (folder) => {
      expect(load(inFolder(folder, ONE_QUESTION)).questions).toEqual(load(ONE_QUESTION).questions);
    },
  );

  test('a student gets their language, else a kindred one, else English', () => {
    const files = Object.assign(
      {},
      ...['ca', 'en', 'pt_BR'].map((tag) => inFolder(tag, ONE_QUESTION)),
    );
    const { translations } = loadQuiz(asFiles(files));
    const picked = ['ca', 'ca-ES', 'pt', 'de', null].map(
      (tag) => pickTranslation(translations, tag).language,
    );
    expect(picked).toEqual(['ca', 'ca', 'pt-BR', 'en', 'en']);
  });

  test('file names are found in any letter case, and as .yaml', () => {
    const files = {
      'Quiz.YML': ONE_QUESTION['quiz.yml'],
      'CAPITAL.yaml': ONE_QUESTION['capital.yml'],
    };
    expect(load(files)).toEqual(load(ONE_QUESTION));
  });

  test.for([
    ['no quiz.yml', { 'notes.txt': '' }, 'error bad_layout quiz.yml:1:1'],
    [
      'two quizzes',
      { ...inFolder('a.pbm/en', ONE_QUESTION), ...inFolder('b.pbm/en', ONE_QUESTION) },
      'error bad_layout b.pbm/en/quiz.yml:1:1',
    ],
    [
      'another handler',
      { ...ONE_QUESTION, 'handler.yml': '\nhandler: std' },
      'error not_a_quiz handler.yml:2:1',
    ],
    [
      'a missing question',
      { 'quiz.yml': ONE_QUESTION['quiz.yml'] },
      'error missing_file quiz.yml:5:5',
    ],
    [
      'scores that miss 100',
      quizOf({ capital: { ...capital, score: 90 } }),
      'error bad_total quiz.yml:3:1',
    ],
  ] as const)('%s is an error', async ([, files, problem]) => {
    expect(await lintBriefly(files)).toEqual([problem]);
  });

  test('a question cannot name a file outside the quiz', async () => {
    const files = { 'quiz.yml': 'questions: [{file: ../../etc/passwd, score: 100}]' };
    expect(await lintBriefly(files)).toEqual(['error missing_file quiz.yml:1:14']);
  });
});

describe('values', () => {
  test('a scalar in a text position is kept as typed', () => {
    const typed = ['007', '1.50', '1e3', 'no', 'null', '~', '2024-01-01', '0x1F', 'true'];
    const yaml = `type: Ordering\ntext: 1.0\nlabel: no\nitems: [${typed.join(', ')}]`;
    expect(definitionOf(yaml)).toMatchObject({ text: '1.0', label: 'no', items: typed });
  });

  test.for(['true', 'Yes', 'ON', 'False', 'no', 'oFF'])('the flag %s is read', (word) => {
    const { hide_score } = definitionOf(`type: OpenQuestion\ntext: Why?\nhide_score: ${word}`);
    expect(hide_score).toBe(['true', 'Yes', 'ON'].includes(word));
  });

  test('a text that starts with an exclamation mark is no tag', () => {
    const typed = ['!= 0', '!=', '!done or x', '!x && y'];
    const yaml = `type: Ordering\ntext: !!str T\nlabel: !=\nitems:\n${typed.map((text) => `- ${text}\n`).join('')}`;
    expect(definitionOf(yaml)).toMatchObject({ text: 'T', label: '!=', items: typed });
  });

  test.for([
    ['text: What is item #3', /drops "#3"/],
    ['text: &x is an address', /drops "&x"/],
    ['text: "·\\sqrt2·"', /Use single quotes/],
    ['text: a\ntext: b', /"text" is given twice/],
    ['text: a\n---\nb: c', /Remove the "---"/],
  ] as const)('the slip in %j is explained', async ([yaml, explanation]) => {
    const [{ message, remedy }] = await lint(withQuestion(`type: OpenQuestion\n${yaml}`));
    expect(`${message} ${remedy}`).toMatch(explanation);
  });

  test('defaults follow the format, and a key with no value counts as left out', () => {
    const yaml =
      'type: fillin\ntext: T\ncontext: X\nitems:\n  X:\n    correct: a\n    maxlength:\n';
    expect(definitionOf(yaml)).toMatchObject({
      type: 'FillIn',
      hide_score: false,
      partial_answer: false,
      items: { X: { maxlength: 100, ignorecase: true, trim: true, partial_answer: false } },
    });
  });

  test('title and author may be left out', () => {
    const root = 'questions: [{title: One, file: capital, score: 100, subject: Places}]';
    expect(load({ ...ONE_QUESTION, 'quiz.yml': root }).questions[0].subject).toBe('Places');
  });

  test('an unknown key is a warning that names its near miss', async () => {
    const yaml = 'type: MultipleChoice\ntext: T\nchoices:\n  - text: a\n    corect: true\n';
    expect(await lint(withQuestion(yaml))).toMatchObject([
      { severity: 'warning', line: 5, column: 5, remedy: 'Did you mean "correct"?' },
    ]);
  });

  test('the faults of all files are listed at once', async () => {
    const files = {
      'quiz.yml':
        'shuffle: maybe\nquestions:\n- {file: a, score: 50}\n- {file: b, score: half}\n- {file: c, score: 0}',
      'a.yml': 'type: SingleChoise',
      'b.yml': 'type: Ordering\ntext: [1, 2]\nitems: []',
      'c.yml': 'type: OpenQuestion\ntext: a: b',
    };
    expect((await lint(files)).map((p) => `${p.file}:${p.line} ${p.message}`)).toEqual([
      'a.yml:1 "SingleChoise" is not a question type.',
      'b.yml:1 "label" is missing.',
      'b.yml:2 "text" must be text.',
      'b.yml:3 "items" must not be empty.',
      'c.yml:2 Nested mappings are not allowed in compact mappings.',
      'quiz.yml:1 "shuffle" must be true or false, but is "maybe".',
      'quiz.yml:4 "questions[1].score" must be a number from 0 to 10000, with at most two decimals, but is "half".',
    ]);
  });

  test('no text makes the loader throw, and what does not load has an error', () => {
    const pieces = fc.constantFrom(
      ...['type: FillIn', 'type: Matching', 'text:', 'items:', 'left:', 'correct:', '__proto__:'],
      ...[
        '\n',
        '\n  ',
        '- ',
        '[',
        ']',
        '{',
        '}',
        '&a ',
        '*a',
        '<<: ',
        '"\\0"',
        '!!set ',
        '? ',
        '|',
        'x',
        '---',
      ],
    );
    const sources = fc.oneof(
      fc.array(pieces, { size: 'medium' }).map((all) => all.join('')),
      fc.string({ unit: 'binary' }),
    );
    fc.assert(
      fc.property(sources, fc.constantFrom('quiz.yml', 'capital.yml'), (source, file) => {
        const { translations, problems } = loadQuiz(asFiles({ ...ONE_QUESTION, [file]: source }));
        const isWhole = translations[0]?.quiz.questions.length === 1;
        expect(isWhole || problems.some(({ severity }) => severity === 'error')).toBe(true);
      }),
      { numRuns: 1000 },
    );
  });
});
