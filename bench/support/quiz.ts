import { stringify } from 'yaml';

export interface Written {
  script?: string;
  [key: string]: unknown;
}

/** A quiz of these questions, which share its 100 points. */
export function quizFiles(questions: Written[]): Record<string, string> {
  const files: Record<string, string> = {};
  const share = Math.floor(100 / questions.length);
  const entries = questions.map(({ script, ...question }, index) => {
    files[`q${index}.yml`] = stringify(question);
    if (script !== undefined) files[`q${index}.py`] = script;
    const score = index === 0 ? 100 - share * (questions.length - 1) : share;
    return { title: `q${index}`, file: `q${index}`, score };
  });
  return { ...files, 'quiz.yml': stringify({ title: 'Benchmark', questions: entries }) };
}

export const SCRIPTED_CHOICE: Written = {
  type: 'SingleChoice',
  text: 'What is $a + $b?',
  choices: [
    { text: '$right', correct: true },
    { text: '$less' },
    { text: '$more' },
    { text: '$gap' },
  ],
  script: `import random
a, b = random.randint(10, 99), random.randint(10, 99)
right, less, more, gap = a + b, a + b - 1, a + b + 1, a - b
`,
};

export const SCRIPTED_BLANK: Written = {
  type: 'FillIn',
  text: 'Multiply.',
  context: '$a × $b = PRODUCT',
  items: { PRODUCT: { correct: '$product' } },
  script: `import random
a, b = random.randint(2, 99), random.randint(2, 99)
product = a * b
`,
};

export const SCRIPTED_ORDER: Written = {
  type: 'Ordering',
  text: 'Sort these numbers.',
  label: 'The smallest first',
  items: ['$a', '$b', '$c', '$d'],
  script: `import random
a, b, c, d = sorted(random.sample(range(1000), 4))
`,
};
