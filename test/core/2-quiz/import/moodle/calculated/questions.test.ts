import { beforeAll, expect, test } from 'vitest';
import { Bank } from '#quiz/import/bank.ts';
import { convertCalculated } from '#quiz/import/moodle/calculated/index.ts';
import { readXml } from '#quiz/import/xml.ts';
import { imported } from '../../../../../support/importing.ts';

const tags = (fields) =>
  Object.entries(fields)
    .map(([name, value]) => `<${name}>${value}</${name}>`)
    .join('');
const text = (html) => `<text><![CDATA[${html}]]></text>`;
const answer = (formula, settings = {}, fraction = 100) =>
  `<answer fraction="${fraction}">${text(formula)}${tags(settings)}</answer>`;

function question(statement, body, data, { type = 'calculated', itemcount = 100 } = {}) {
  const definitions = Object.entries(data).map(([name, values]) => {
    const items = values.map((value, at) =>
      tags({ dataset_item: tags({ number: at + 1, value }) }),
    );
    const fields = {
      status: text('shared'),
      name: text(name),
      itemcount,
      dataset_items: items.join(''),
    };
    return tags({ dataset_definition: tags(fields) });
  });
  const fields = { questiontext: text(statement), dataset_definitions: definitions.join('') };
  return `<question type="${type}">${tags(fields)}${body}</question>`;
}

async function bankOf(questions) {
  const bank = new Bank('Test');
  for (const [name, xml] of Object.entries(questions))
    await bank.add(name, async (prose) => convertCalculated(await readXml(xml), prose));
  return bank;
}

const margins = [
  answer('{a}*{b}', { tolerance: 0.01, tolerancetype: 1 }),
  answer('{a}*{b}', { tolerance: 2, tolerancetype: 2 }, 50),
  answer('{a}*{b}', { tolerance: 1, tolerancetype: 3 }, 25),
  answer(
    '*',
    { feedback: text('It is {={a}*{b}/3}.'), correctanswerformat: 2, correctanswerlength: 4 },
    0,
  ),
];
const choices = [
  answer('{={a}/3} m', { correctanswerformat: 1, correctanswerlength: 2 }),
  answer('{={a}*2} m', { correctanswerformat: 2, correctanswerlength: 3 }, -50),
];

let result;
beforeAll(async () => {
  const bank = await bankOf({
    Margins: question(
      String.raw`{a} by {b}, \(\frac{{a}}{c}\), {={a}*2} or {={b}/3}?`,
      margins.join(''),
      { a: ['2.50'], b: [40] },
    ),
    Choices: question('A third of {a}?', choices.join(''), { a: [2] }, { type: 'calculatedmulti' }),
    Failing: question('{a}', answer('1/{a}'), { a: [1, 0] }),
  });
  result = await imported(bank);
});

test('each kind of tolerance scores as in Moodle', () => {
  const shares = ['101', '101.1', '98', '97.9', '50', '200', '49.9'].map((ANSWER) =>
    result.question('Margins').share({ ANSWER }),
  );
  expect(shares).toEqual([1, 0.5, 0.5, 0.25, 0.25, 0.25, 0]);
});

test('a text shows values and results as Moodle does, and keeps the braces of LaTeX', () => {
  expect(result.question('Margins').view.text).toBe(
    String.raw`2.50 by 40, ·\frac{2.50}{c}·, 5 or 13.333333333333?`,
  );
});

test("a choice is rounded as its answer's settings say", () => {
  const { view, share } = result.question('Choices');
  expect(view.choices.map(({ id, text }) => [text, share(id)])).toEqual([
    ['0.67 m', 1],
    ['4.00 m', -0.5],
  ]);
});

test('a question whose formula fails for one row is skipped', () => {
  expect(result.report.skipped).toEqual([
    { name: 'Failing', reason: expect.stringContaining('division by zero') },
  ]);
});

test('the script draws one whole row, up to the count of items, under names that Python takes', async () => {
  const data = { lambda: [1, 2, 3], 'größe 1': ['-0.5', '1e-7', 9], 'x");(': [4, 5, 6] };
  const xml = question('{lambda}', answer('sqrt({lambda}) * {größe 1}'), data, { itemcount: 2 });
  expect((await bankOf({ xml })).entries[0].script).toBe(`import math
import random

rows = [
    (1, -0.5, 4),
    (2, 1e-7, 5),
]
lambda_2, gro_e_1, x_ = random.choice(rows)

answer = math.sqrt(lambda_2) * gro_e_1
`);
});

test('a caret and shared values get a note', async () => {
  const xml = question('{a}', answer('{a}^2') + tags({ synchronize: 1 }), { a: [1] });
  expect([...(await bankOf({ xml })).entries[0].notes]).toEqual([
    expect.stringContaining('its own values'),
    expect.stringContaining('exclusive or'),
  ]);
});

test.each([
  [{ a: ['len(x)'] }, 'is not a number'],
  [{ a: [] }, '{a} has no values'],
  [{ a: Array(1001).fill(1) }, 'more than 1000 sets'],
])('bad values %# skip the question', async (data, reason) => {
  const { skipped } = await bankOf({
    xml: question('Q', answer('{a}'), data, { itemcount: 5000 }),
  });
  expect(skipped[0].reason).toContain(reason);
});
