import { expect, test } from 'vitest';
import { imported } from '../../../../support/importing.ts';
import { answer, bankOf, category, question, text } from './xml-samples.ts';

const YES_NO = answer('yes', 100) + answer('no', 0);
const essay = (name, ...parts) => question('essay', name, 'Discuss.', ...parts);
const png = (mark) => Buffer.from(`\x89PNG ${mark}`, 'latin1');
const file = (mark) =>
  `<file name="a b.png" path="/" encoding="base64">${png(mark).toString('base64')}</file>`;
const IMAGE = '<img src="@@PLUGINFILE@@/a%20b.png?time=1">';

async function only(xml: string) {
  const { entries, skipped } = await bankOf(xml);
  expect(skipped).toEqual([]);
  return { ...entries[0], notes: [...entries[0].notes] };
}

test('categories become subjects, with the parent where a name is used twice', async () => {
  const paths = ['$course$/top', '$course$/top/AC//DC', '$cat1$/top/One/Easy', 'Two/Easy'];
  const { entries } = await bankOf(...paths.map((path) => category(path) + essay(path)));
  const subjects = [undefined, 'AC/DC', 'One / Easy', 'Two / Easy'];
  expect(entries.map(({ subject }) => subject)).toEqual(subjects);
});

test('the default grade is the score, and the penalty for further tries costs nothing', async () => {
  const read = await only(essay('a', '<defaultgrade>2.5000</defaultgrade><penalty>0.3</penalty>'));
  expect([read.score, read.penalty]).toEqual([2.5, undefined]);
});

test.for([
  ['html', 'a\n&lt;b&gt;b&lt;/b&gt;', 'a **b**'],
  ['html', '<p>a <i>b</i> &lt;c</p>', 'a *b* <c'],
  ['moodle_auto_format', 'a\nb', 'a\\\nb'],
  ['plain_text', '&lt;b&gt; *a*', '<b> \\*a\\*'],
  ['markdown', '__a__ \\(x_1\\)', '**a** ·x_1·'],
])('a text in %s is read so: %s', async ([format, source, markdown]) => {
  const { content } = await only(`<question type="multichoice">
    <questiontext format="${format}"><text>${source}</text></questiontext>
    <answer fraction="100"><text>${source}</text></answer></question>`);
  expect([content.text, content.choices[0].text]).toEqual([markdown, markdown]);
});

test("one name may mean two images, and an old export's image follows the text", async () => {
  const { entries, figures } = await bankOf(
    question(
      'multichoice',
      'a',
      'Which?',
      `<image>old/c.png</image><image_base64>${png(3).toString('base64')}</image_base64>`,
      answer(IMAGE, 100, file(1)) + answer(IMAGE, 0, file(2)),
    ),
  );
  const { content } = entries[0];
  const bytesOf = (markdown) => figures.files.get(/FIG_DIR\/(.*)\)$/.exec(markdown)[1]);
  expect([...content.choices, content].map(({ text }) => bytesOf(text))).toEqual(
    [1, 2, 3].map(png),
  );
});

test("feedback is kept, but for Moodle's stock phrases", async () => {
  const feedback =
    text('generalfeedback', 'See chapter 2.') +
    text('correctfeedback', '<p>Die Antwort ist richtig.</p>') +
    text('incorrectfeedback', 'Think of tides.');
  const single = await only(question('multichoice', 'a', '?', YES_NO, feedback));
  expect(single.content.feedback).toBe('See chapter 2.');
  expect(single.content.choices.map(({ hint }) => hint)).toEqual([undefined, 'Think of tides.']);
  expect(single.notes).toEqual([]);

  const ticks = await only(question('multichoiceset', 'a', '?', YES_NO, feedback));
  expect(ticks.content.feedback).toBe('See chapter 2.\n\n✗ Think of tides.');
  expect(ticks.notes).toEqual([expect.stringContaining('shown to every student')]);
});

test("an essay's guidance for graders stays away from students", async () => {
  const { content, notes } = await only(
    essay('a', text('graderinfo', '<p>Wants entropy.</p>'), '<attachments>-1</attachments>'),
  );
  expect(content).toEqual({ type: 'OpenQuestion', text: 'Discuss.' });
  expect(notes).toEqual([expect.stringContaining('attach'), expect.stringContaining('entropy')]);
});

test.for([
  [
    ['x', 'y', 'Both a and b'],
    ['a) x', 'b) y', 'c) Both a and b'],
  ],
  [
    ['<head>', '<br>'],
    ['<head>', '<br>'],
  ],
  [
    ['x', '<br>', 'y', 'x'],
    ['x', 'y'],
  ],
])('the choices %j are offered as %j', async ([given, offered]) => {
  const answers = given.map((each, index) => answer(each, index ? 0 : 100));
  const { content } = await only(question('multichoice', 'a', '?', ...answers));
  expect(content.choices.map(({ text }) => text)).toEqual(offered);
});

test('wrapped rows that list their own options become menus', async () => {
  const rows = `<subquestions>${text('subquestion', 'Wet?', YES_NO)}</subquestions>`;
  const { content } = await only(question('matching', 'a', '?', rows));
  expect(content.context).toBe('Wet? GAP1');
  expect(content.items).toEqual({ GAP1: { options: ['yes', 'no'], correct: 'yes' } });
});

test('an ordering takes its positions and its rule', async () => {
  const items = answer('late', 2) + answer('early', 1);
  const rule = '<gradingtype>RELATIVE_ALL_PREVIOUS_AND_NEXT</gradingtype>';
  const { content } = await only(question('ordering', 'a', '?', items, rule));
  expect(content).toMatchObject({ items: ['early', 'late'], credit: 'pairs' });
});

test('a random matching draws from the short answers of its category', async () => {
  const sounds = { 'A "cow"': 'moo', Cat: 'mew', Owl: 'hoo' };
  const bank = await bankOf(
    category('Farm') + question('randomsamatch', 'drawn', 'Match.', '<choose>2</choose>'),
    category('Farm/Yard'),
    ...Object.entries(sounds).map(([who, says]) =>
      question('shortanswer', who, who, answer(says, 100)),
    ),
    category('Town') + question('shortanswer', 'Car', 'Car', answer('honk', 100)),
  );
  const { view, key } = (await imported(bank)).question('drawn');
  const matches = view.left.map(({ id }) => view.right.find((each) => each.id === key[id]).text);
  expect(matches).toEqual([0, 1].map((row) => sounds[view.left[row].text]));
  expect(bank.entries[0].script).not.toContain('honk');
});

test('a calculated question gets its score, subject and feedback', async () => {
  const data = `<dataset_definitions><dataset_definition>${text('name', 'a')}<itemcount>1</itemcount>
    <dataset_items><dataset_item><number>1</number><value>4</value></dataset_item></dataset_items>
    </dataset_definition></dataset_definitions><defaultgrade>3</defaultgrade>`;
  const parts = [answer('2*{a}', 100), text('generalfeedback', 'Add {a} twice.'), data];
  const bank = await bankOf(category('Sums'), question('calculatedsimple', 'a', '{a}?', ...parts));
  expect(bank.entries[0]).toMatchObject({ score: 3, subject: 'Sums' });
  expect(bank.entries[0].content.feedback).toMatch(/^Add \$\{?a\}? twice\.$/);
  expect((await imported(bank)).question('a').share({ ANSWER: '8' })).toBe(1);
});

test.for([
  ['stack', '', '"stack"'],
  ['ddmarker', '', 'on an image'],
  ['multichoice', answer('a', 0), 'No answer is marked as right'],
  ['multichoice', answer('a', 250), 'between -100% and 100%'],
  ['multichoice', answer('a', 'most'), '"most", is not a number'],
  ['multichoice', answer('a', 100).repeat(101), 'more than 100 answers'],
  ['truefalse', answer('true', 0) + answer('false', 0), 'whether True or False'],
  ['numerical', answer('about 3', 100), '"about 3" is not a number'],
  ['matching', text('subquestion', 'left'), 'no match'],
  ['essay', '<responseformat>noinline</responseformat>', 'only with a file'],
  ['randomsamatch', '<choose>2</choose>', 'the file has 0'],
])(
  'a faulty %s is skipped with its reason, and the rest is read (%#)',
  async ([type, body, why]) => {
    const { entries, skipped } = await bankOf(question(type, 'bad', '?', body), essay('good'));
    expect(skipped).toEqual([{ name: 'bad', reason: expect.stringContaining(why) }]);
    expect(entries.map(({ name }) => name)).toEqual(['good']);
  },
);
