import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fitsPattern } from '#quiz/blanks/texts.ts';
import { patternsOf } from '#quiz/import/qti/patterns.ts';
import { cites, earns, feedback, is, item, list, sit } from './canvas.ts';

const idsOf = (options, ...texts) =>
  texts.map((text) => options.find((each) => each.text === text).id);
const sharesOf = (question, ...typed) => typed.map((ANSWER) => question.share({ ANSWER }));

test('a choice earns its own points, and keeps its feedback', async () => {
  const { question, yamlOf } = await sit(
    item('multiple_choice', {
      fields: { points_possible: 8 },
      responses: list('r', ['oak', 'fern', '<p>', '']),
      key: earns(is('r0'), 8) + earns(is('r1'), 2),
      after:
        feedback('general_fb', 'Trees.') +
        feedback('correct_fb', 'Yes.') +
        feedback('r1_fb', 'Near.'),
    }),
  );
  const { view, share } = question('Q');
  expect(view.choices.map(({ id }) => share(id))).toEqual([1, 0.25, 0]);
  expect(yamlOf('Q')).toMatchObject({
    feedback: 'Trees.',
    choices: [{ hint: 'Yes.' }, { hint: 'Near.' }, { text: '<p>' }],
  });
});

test('a wrong tick cancels a right one, unless all or nothing is asked for', async () => {
  const ticks = {
    responses: list('r', ['a', 'b', 'c', 'd']),
    key: earns(`<and>${is('r0')}${is('r1')}${is('r2')}<not>${is('r3')}</not></and>`),
  };
  const { question } = await sit(
    item('multiple_answers', ticks),
    item('multiple_answers', {
      ...ticks,
      title: 'Strict',
      fields: { scoring_algorithm: 'AllOrNothing' },
    }),
  );
  const shares = ({ view, share }) =>
    ['abc', 'ab', 'abd', 'd'].map((ticked) => share(idsOf(view.choices, ...ticked)));
  expect(shares(question('Q'))).toEqual([1, 0.6667, 0.3333, 0]);
  expect(shares(question('Strict'))).toEqual([1, 0, 0, 0]);
});

test('a short answer is a text, with no wildcard and no variable', async () => {
  const { question } = await sit(
    item('short_answer', { key: earns(is('2.5') + is('a*') + is('$HOME')) }),
  );
  expect(sharesOf(question('Q'), '2.5', '2.50', ' A* ', 'ab', '$home')).toEqual([1, 0, 1, 0, 1]);
});

test('every label of a typed blank is right, and only the cited one of a dropdown', async () => {
  const blanks = {
    text: '[a] and [b]2, not [c]',
    responses: list('response_a', ['salt', 'brine']) + list('response_b', ['$x', 'kg·m·s']),
    key: cites('response_a', 0) + cites('response_b', 0),
  };
  const { question } = await sit(
    item('fill_in_multiple_blanks', blanks),
    item('multiple_dropdowns', { ...blanks, title: 'Menus' }),
  );
  expect(question('Q').share({ GAP1: 'Brine', GAP2: 'no' })).toBe(0.5);
  expect(question('Menus').share({ GAP1: 'brine', GAP2: '$x' })).toBe(0.5);
  expect(question('Menus').share({ GAP1: 'salt', GAP2: '$x' })).toBe(1);
});

test("New Quizzes' blanks keep their rules", async () => {
  const blank = (title, key, attributes) =>
    item('fill_in_multiple_blanks', {
      title,
      text: '[a]',
      responses: list('response_a', [key], { attributes }),
    });
  const { question, report } = await sit(
    blank('Holds', 'salt', 'scoring_algorithm="TextContainsAnswer"'),
    blank(
      'Close',
      'Salt',
      'scoring_algorithm="TextCloseEnough" levenshtein_distance="1" ignore_case="false"',
    ),
    blank('Fits', '^colou?r$', 'scoring_algorithm="TextRegex"'),
    blank('Endless', '(a+)+', 'scoring_algorithm="TextRegex"'),
  );
  const shares = (title, ...typed) => typed.map((GAP1) => question(title).share({ GAP1 }));
  expect(shares('Holds', 'sea SALT!', 'sal')).toEqual([1, 0]);
  expect(shares('Close', 'Silt', 'silt')).toEqual([1, 0]);
  expect(shares('Fits', 'color', 'colour', 'colors')).toEqual([1, 1, 0]);
  expect(report.skipped).toEqual([{ name: 'Endless', reason: expect.stringContaining('(a+)+') }]);
});

test('the patterns of a regular expression take what it takes', () => {
  const piece = fc.constantFrom('a', 'b', 'a?', '.*', '(a|bb)', '[ab]', '\\*', '(?:ab)?');
  const expressions = fc
    .tuple(
      fc.constantFrom('', '^'),
      fc.array(piece, { minLength: 1, maxLength: 4 }),
      fc.constantFrom('', '$', '|^b$'),
    )
    .map((parts) => parts.flat().join(''));
  const answers = fc.string({ unit: fc.constantFrom('a', 'b', '*'), minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(expressions, answers, (expression, typed) => {
      const fits = patternsOf(expression, () => undefined).some((pattern) =>
        fitsPattern(typed, pattern, { trim: true, ignorecase: false }),
      );
      expect(fits).toBe(new RegExp(expression).test(typed));
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('a number is right within its margin, range or precision', async () => {
  const within = (low, high, name = 'vargte') =>
    `<${name}>${low}</${name}><varlte>${high}</varlte>`;
  const number = (title, tests) => item('numerical', { title, key: earns(tests) });
  const { question } = await sit(
    number('Margin', is('-11.7') + within('-11.72', '-11.68')),
    number('Range', within('20.0', '10.0')),
    number('Cut', is('3.14') + within('3.135', '3.145', 'vargt')),
    number('Percent', is('200.0', 'r', 'margin="5" margintype="percent"')),
    number('Rounded', is('3.14', 'r', 'precision="2" precisiontype="decimals"')),
  );
  expect(sharesOf(question('Margin'), '-11.72', '-11.68', '-11.721')).toEqual([1, 1, 0]);
  expect(sharesOf(question('Range'), '10', '20', '20.01')).toEqual([1, 1, 0]);
  expect(sharesOf(question('Cut'), '3.149', '3.139')).toEqual([1, 0]);
  expect(sharesOf(question('Percent'), '210', '211')).toEqual([1, 0]);
  expect(sharesOf(question('Rounded'), '3.149', '3.139')).toEqual([0, 1]);
});

test('a formula question draws a stored set, and only numbers and safe names reach its script', async () => {
  const set = (value) =>
    `<var_set><var name="m">${value}</var><var name="in">3</var><answer>7.5*10^2</answer></var_set>`;
  const { question, files } = await sit(
    item('calculated', {
      text: 'Take [m] and [in].',
      after: `<itemproc_extension><calculated><answer_tolerance>2%</answer_tolerance><formulas><formula>m*in*100</formula></formulas><var_sets>${set('2.50')}${set('print(1)')}</var_sets></calculated></itemproc_extension>`,
    }),
  );
  expect(question('Q').view.text).toBe('Take 2.50 and 3.');
  expect(sharesOf(question('Q'), '765', '766')).toEqual([1, 0]);
  expect(String(files.get('q.py'))).toBe(
    'm, value_2, answer = random.choice([\n    ("2.50", "3", "7.5e2"),\n])\n',
  );
});

test('a matching earns by the row, and a categorization or an ordering all or nothing', async () => {
  const rows = (texts) =>
    list('a', texts, { prompt: 'Bird' }) + list('b', texts, { prompt: 'Fish' });
  const { question } = await sit(
    item('matching', {
      responses: rows(['owl', 'cod', 'elm']),
      key: cites('a', 0) + cites('b', 1),
    }),
    item('categorization', {
      title: 'Sort',
      responses: rows(['owl', 'cod', 'elm', 'hen']),
      key: cites('a', 0, 3) + cites('b', 1),
    }),
    item('ordering', {
      title: 'Order',
      responses: list('r', ['z', 'x', 'y']),
      key: cites('r', 1, 2, 0),
    }),
  );
  const { view, share } = question('Q');
  const [bird, fish] = idsOf(view.left, 'Bird', 'Fish');
  const [owl, elm] = idsOf(view.right, 'owl', 'elm');
  expect(share({ [bird]: owl, [fish]: elm })).toBe(0.5);

  const sorted = { GAP1: 'Fish', GAP2: 'None of these', GAP3: 'Bird', GAP4: 'Bird' };
  expect([sorted, { ...sorted, GAP2: 'Fish' }].map(question('Sort').share)).toEqual([1, 0]);

  const order = question('Order');
  expect(['xyz', 'xzy'].map((texts) => order.share(idsOf(order.view.items, ...texts)))).toEqual([
    1, 0,
  ]);
});

test('what cannot be carried over is named, and the rest is kept', async () => {
  const { report } = await sit(
    item('hot_spot', { title: 'Map' }),
    item('multiple_choice', { title: 'Keyless', responses: list('r', ['a', 'b']) }),
    item('text_only', { title: 'Story' }),
    item('file_upload', { title: 'Sketch' }),
  );
  expect(report.skipped.map(({ name }) => name)).toEqual(['Map', 'Keyless']);
  expect(report).toMatchObject({ imported: 2, notes: [expect.stringContaining('cannot upload')] });
});
