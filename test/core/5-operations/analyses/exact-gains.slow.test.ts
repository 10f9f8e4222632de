import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { relativesOf } from '#quiz/blanks/relations.ts';
import { changeYaml, readYamlData } from '#quiz/editing/change-yaml.ts';
import { readDefinition, variablesIn } from '#quiz/files/load-question.ts';
import { rekey } from '#quiz/scoring/rekey.ts';
import { instantiate, typeOf } from '#quiz/types/index.ts';
import { AnswerTally } from '#operations/analyses/answer-tally.ts';
import { python } from '../../../support/python.ts';

interface Files {
  yaml: string;
  source?: string;
}

const filesOf = (X: object, source?: string): Files => ({
  yaml: stringify({ type: 'FillIn', text: 'Say it', context: 'X', items: { X } }),
  source,
});

/** The question, and its variables for each seed, by the real loader and Python. */
async function load({ yaml, source }: Files, seeds: number[]) {
  const { value: definition, findings } = readDefinition(readYamlData(yaml));
  expect(findings).toEqual([]);
  if (source === undefined) return { definition, script: null, variables: seeds.map(() => ({})) };
  const script = { file: 'q.py', source, names: variablesIn(definition) };
  const runs = seeds.map((seed) => ({ script, seed }));
  const outcomes = await python().runnerFor('grouping')(runs.map(distinctly));
  expect(outcomes.filter(({ ok }) => !ok)).toEqual([]);
  return { definition, script, variables: outcomes.map((outcome) => outcome.variables) };
}

/** An interpreter knows a script by its file's name. */
const fileNames = new Map<string, string>();
function distinctly({ script, seed }) {
  const key = JSON.stringify(script);
  if (!fileNames.has(key)) fileNames.set(key, `q${fileNames.size}.py`);
  return { script: { ...script, file: fileNames.get(key) }, seed };
}

const shareOf = (verdict) => (verdict.kind === 'scored' ? verdict.earned / verdict.possible : 0);

/**
 * Accepts each wrong group in turn, regrades everybody, and expects its members to gain and all
 * others to keep what they had. Answers with each group's label, and its obstacle if it has one.
 */
async function expectExactGains(files: Files, texts: string[], language = 'en') {
  const seeds = [...texts.keys()];
  const seen = await load(files, seeds);
  const { grouping } = typeOf(seen.definition);
  const sort = grouping.sorterFor({ seen, keyed: seen, published: seen, language });
  const placed = texts.map((X, seed) =>
    sort({ answer: { X }, variables: seen.variables[seed], keys: [null] }).filter(
      ({ share }) => share < 1,
    ),
  );
  const [tally, source] = [new AnswerTally(), { language: null }];
  for (const placing of placed.flat()) tally.add(placing, source);

  const outcomes: string[] = [];
  for (const { first, count, members } of (await tally.finish(() => Promise.resolve())).listed) {
    const key = members.get(source).keyFor(seen);
    outcomes.push(typeof key === 'string' ? `${first.label}: ${key}` : first.label);
    if (typeof key === 'string') continue;

    const yaml = changeYaml(files.yaml, (data) => grouping.addKey(data, key));
    const now = await load({ yaml, source: files.source?.concat(key.script ?? '') }, seeds);
    const changes = texts.map((X, seed) => {
      const before = instantiate(seen.definition, seen.variables[seed], language);
      const layout = before.arrange((items) => [...items]);
      const rejudge = rekey(
        before.definition,
        instantiate(now.definition, now.variables[seed], language),
      );
      const after =
        typeof rejudge === 'string' ? expect.unreachable(rejudge) : rejudge(layout, { X });
      return Math.sign(shareOf(after.verdict) - shareOf(before.show(layout).judge({ X })));
    });
    // Equal expressions of other forms are members too, and show only in the count.
    const isMember = (seed: number) => placed[seed].some(({ form }) => form === first.form);
    expect(
      seeds.filter((seed) => isMember(seed) && changes[seed] !== 1),
      yaml,
    ).toEqual([]);
    expect(changes.filter(Boolean), yaml).toEqual(Array(count).fill(1));
  }
  return outcomes;
}

const joined = (pieces: string[], maxLength: number) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength }).map((some) => some.join(''));

const WORDS = joined(
  [
    ...'aAbm $*\\#:-\'"[{&!|1.ßé²',
    'ss',
    'e\u0301',
    '\u200b',
    '\u00a0',
    '१',
    '$n',
    '${n}',
    ' to ',
    '0',
    '\n',
  ],
  3,
);
const NUMBERS = fc
  .tuple(
    fc.constantFrom(
      '2',
      '2.0',
      '2,0',
      '2.01',
      '200',
      '0.5',
      '1/2',
      '2/4',
      '5e-1',
      '-2',
      '1.5',
      '10',
      'two',
    ),
    fc.constantFrom('', '', ' m', 'cm', ' kg'),
  )
  .map((parts) => parts.join(''));
const EXPRESSIONS = joined(['x', 'y', '2', '+1', '(x+1)', '^2', '0,5', '0.5', '$n', '/'], 3);

const flags = { ignorecase: fc.boolean(), trim: fc.boolean() };
const HALF = { answer: '10', weight: '50%' };

const KINDS = {
  texts: [
    fc.record(
      {
        correct: fc.constantFrom('ab', 'a  b', ['ab', { answer: 'a', weight: '-50%' }]),
        ...flags,
        compare: fc.constant('text'),
        tolerance: fc.constant('1 typo'),
        match: fc.constant('first'),
        unit: fc.constant('m'),
      },
      { requiredKeys: ['correct'] },
    ),
    WORDS,
  ],
  patterns: [
    fc.record({ correct: fc.constant('ab*'), compare: fc.constant('pattern'), ...flags }),
    WORDS,
  ],
  numbers: [
    fc.record(
      {
        correct: fc.constantFrom('1.5', '0.5', ['1.5', HALF]),
        compare: fc.constant('number'),
        tolerance: fc.constantFrom('1%', '0.1'),
        match: fc.constant('first'),
        unit: fc.constant('m'),
        units: fc.constant({ m: 1, cm: 100 }),
      },
      { requiredKeys: ['correct'] },
    ),
    NUMBERS,
  ],
  'units with a penalty': [
    fc.constant({ correct: '1.5', units: { m: 1, cm: 100 }, unit_penalty: '25%' }),
    NUMBERS,
  ],
  expressions: [fc.constant({ correct: 'x+1', compare: 'expression' }), EXPRESSIONS],
  dropdowns: [
    fc.record({
      correct: fc.constantFrom('1', ['1', HALF]),
      options: fc.constant(['1', '10', '*', 'a: b', 'A: b']),
    }),
    fc.constantFrom('1', '10', '*', 'a: b', 'A: b', ''),
  ],
};

test.for(Object.keys(KINDS))(
  'of %s, exactly the members of an accepted group gain',
  async (kind) => {
    const [blanks, typed] = KINDS[kind];
    const classes = fc.array(typed, { minLength: 12, maxLength: 12 });
    const scripts = fc.constantFrom(undefined, 'n = "a"\n');
    const outcomes: string[] = [];
    await fc.assert(
      fc.asyncProperty(
        blanks,
        scripts,
        classes,
        fc.constantFrom('en', 'es'),
        async (X, script, texts, language) => {
          outcomes.push(...(await expectExactGains(filesOf(X, script), texts, language)));
        },
      ),
      { numRuns: 25 },
    );
    const refused = outcomes.filter((outcome) => /: (not_a_key|unit|unreadable)$/.test(outcome));
    expect(refused.length).toBeLessThan(outcomes.length * 0.9);
  },
);

const RANDOM_KEYS = {
  'a whole number': ['$k', 'k = random.randint(-999, 999)'],
  'a float': ['$k', 'k = random.uniform(-50, 50)'],
  'a float with noise': ['$k', 'k = random.randint(1, 999) * 0.1 + 0.005'],
  'a fraction': [
    '$k',
    'import fractions\nk = fractions.Fraction(2 * random.randint(1, 99) + 1, 16)',
  ],
  'a decimal': ['$k', 'import decimal\nk = decimal.Decimal(random.randint(1, 99999)) / 2000'],
  'a formatted number': ['${k:.2f}', 'k = random.uniform(1, 50)\nk_negative = 0'],
};

test.for(Object.keys(RANDOM_KEYS))('each relation to %s holds for every seed', async (kind) => {
  const [correct, source] = RANDOM_KEYS[kind];
  const seeds = [...Array(90).keys()];
  for (const settings of [{}, { tolerance: '0.01%' }]) {
    const files = filesOf({ correct, ...settings }, `${source}\n`);
    const texts = (await load(files, seeds)).variables.map((variables, seed) => {
      const answer = variables[correct.replace(/[${}]/g, '')].text;
      const relatives = relativesOf({ answer, compare: 'number' });
      return relatives[seed % relatives.length].key.answer;
    });
    const outcomes = await expectExactGains(files, texts);
    expect(outcomes.filter((outcome) => outcome.includes(':'))).toEqual([]);
    expect(outcomes.length).toBeGreaterThanOrEqual(11);
  }
});

test.for([
  ['-12.345', 'the negative of the key'],
  ['123.45', 'ten times the key'],
  ['1.2345', 'a tenth of the key'],
  ['12.35', 'the key rounded to 2 decimals'],
  ['12', 'the key rounded to a whole number'],
  ['24.69', 'twice the key'],
  ['11.345', 'the key minus 1'],
  ['13', '13: random_key'],
])('for the key 12.345, %s is %s', async ([typed, outcome]) => {
  expect(await expectExactGains(filesOf({ correct: '$k' }, 'k = 12.345\n'), [typed])).toEqual([
    outcome,
  ]);
});

const AT_THE_LIMIT = Array.from({ length: 100 }, (_, index) => `key ${index}`);

test.for([
  [
    { correct: '$k' },
    'k = 4 if seed == 0 else "none"\n',
    ['-4', 'none'],
    'the negative of the key',
  ],
  [{ correct: '$k', compare: 'expression' }, 'k = "x+1"\n', ['-1-x'], 'the negative of the key'],
  [{ correct: '1', options: ['1', '$k'] }, 'k = seed + 2\n', ['2', '3'], '$k'],
  [
    { correct: '$k.5', compare: 'number' },
    'k = 4\n',
    ['45'],
    'ten times the key: key_not_variable',
  ],
  [{ correct: 'a' }, 'k = 4\n', ['\\$k'], '\\$k: not_a_key'],
  [{ correct: '1', compare: 'number' }, undefined, ['one'], 'one: unreadable'],
  [{ correct: '1', units: { m: 1 } }, undefined, ['1 kg'], '1 kg: unit'],
  [{ correct: 'a', options: ['a', 'b'], ticks: true }, undefined, ['b\na', 'a\nb'], 'a\nb: ticks'],
  [{ correct: AT_THE_LIMIT }, undefined, ['more'], 'more: too_many_keys'],
] as const)(
  'an unusual key or answer is accepted, or refused by name: %#',
  async ([X, script, texts, outcome]) => {
    expect(await expectExactGains(filesOf(X, script), [...texts])).toEqual([outcome]);
  },
);
