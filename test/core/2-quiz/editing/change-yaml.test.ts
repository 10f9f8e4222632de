import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { changeYaml, readYamlData } from '#quiz/editing/change-yaml.ts';

const QUESTION = `# Asked every year.
type:   SingleChoice
text: "Which is it?"   # keep it short

choices:
    # The trap.
    -   text: 007
        correct: yes
    # The real one.
    -   {text: 1.50}   # rounded
hint: |
    Two
    lines
# The end.
`;

test.for([
  ['a value', (data) => (data.text = 'Which one?'), '"Which is it?"', '"Which one?"'],
  [
    'a value in a flow',
    (data) => (data.choices[1].text = 'a, b'),
    '{text: 1.50}',
    "{text: 'a, b'}",
  ],
  [
    'a key in a flow',
    (data) => (data.choices[1].correct = true),
    '{text: 1.50}',
    '{text: 1.50, correct: true}',
  ],
  ['a removed key', (data) => delete data.choices[0].correct, '        correct: yes\n', ''],
  ['a new key', (data) => (data.shuffle = false), '    lines\n', '    lines\nshuffle: false\n'],
  [
    'a new item',
    (data) => data.choices.push({ text: 'no' }),
    '# rounded\n',
    '# rounded\n    - { text: no }\n',
  ],
])('%s changes nothing around it, with either line end', ([, change, before, after]) => {
  const expected = QUESTION.replace(before, after);
  expect(changeYaml(QUESTION, change)).toBe(expected);
  expect(changeYaml(QUESTION.replaceAll('\n', '\r\n'), change)).toBe(
    expected.replaceAll('\n', '\r\n'),
  );
});

test('a moved item takes its comments along', () => {
  expect(changeYaml(QUESTION, (data) => data.choices.reverse())).toContain(`choices:
    # The real one.
    -   {text: 1.50}   # rounded
    # The trap.
    -   text: 007
        correct: yes
hint`);
});

test('a change to an anchored value leaves its aliases as they read', () => {
  const source = 'a: &same { x: 1 }\nb: *same\nc:\n  <<: *same\n  y: 2\n';
  const changed = changeYaml(source, (data) => (data.a.x = '5'));
  expect(readYamlData(changed)).toEqual({ a: { x: '5' }, b: { x: '1' }, c: { x: '1', y: '2' } });
});

test('any edits of any text read back as they were made, and the comments of the top level stay', () => {
  const text = fc.oneof(
    fc.string({ unit: fc.constantFrom(...'ab \n\t#:-\'"\\[]{},&*!|>$%@`?é\u00a0\u200b') }),
    fc.constantFrom('null', '~', '1e3', '<<', '---', '!= 0'),
  );
  const key = fc.constantFrom('text', 'correct', 'a b', 'x: y', 'N');
  const value = fc.oneof(
    text,
    fc.array(text, { maxLength: 2 }),
    fc.dictionary(key, text, { noNullPrototype: true }),
  );
  const edit = fc.record({
    path: fc.array(fc.nat(), { maxLength: 4 }),
    act: fc.nat(3),
    key,
    value,
  });
  const sources = [
    QUESTION,
    readFileSync('examples/entrance-exam/quiz.yml', 'utf8'),
    readFileSync('examples/demo-quiz/en/loop.yml', 'utf8'),
  ];

  function apply(data, { path, act, key, value }) {
    let parent = data;
    for (const step of path) {
      const inner = Object.keys(parent)
        .sort()
        .map((each) => parent[each])
        .filter((each) => typeof each === 'object');
      parent = inner[step % inner.length] ?? parent;
    }
    const keys = Object.keys(parent).sort();
    const some = keys[(path[0] ?? 0) % keys.length];
    if (act === 0 && some) parent[some] = structuredClone(value);
    else if (!Array.isArray(parent)) {
      if (act === 1 && keys.length > 1) Reflect.deleteProperty(parent, some);
      else parent[key] = structuredClone(value);
    } else if (act === 1) parent.splice(Number(some), 1);
    else if (act === 2) parent.reverse();
    else parent.splice(Number(some), 0, structuredClone(value));
  }

  fc.assert(
    fc.property(fc.constantFrom(...sources), fc.array(edit, { maxLength: 5 }), (source, edits) => {
      const expected = readYamlData(source);
      let changed = source;
      for (const each of edits) {
        apply(expected, each);
        changed = changeYaml(changed, (data) => apply(data, each));
      }
      expect(readYamlData(changed)).toEqual(expected);
      if (source === QUESTION)
        expect(changed).toMatch(/^# Asked every year\.\n[^]*\n# The end\.\n$/);
    }),
    { numRuns: 100 },
  );
});
