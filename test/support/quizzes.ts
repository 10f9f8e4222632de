import { stringify } from 'yaml';

export type Files = Record<string, string>;

/** A question's YAML, with its script and its entry in quiz.yml beside it. */
export interface Written {
  script?: string;
  score?: number;
  subject?: string;
  [key: string]: unknown;
}

/** A quiz of these questions, by file name. Without scores, they share the 100 points evenly. */
export function quizOf(questions: Record<string, Written>, root = {}): Files {
  const files: Files = {};
  const share = 100 / Object.keys(questions).length;
  const entries = Object.entries(questions).map(([file, written]) => {
    const { script, score = share, subject, ...question } = written;
    files[`${file}.yml`] = stringify({ text: `The ${file} question`, ...question });
    if (script !== undefined) files[`${file}.py`] = script;
    return { title: file, file, score, subject };
  });
  files['quiz.yml'] = stringify({
    title: 'Test quiz',
    statement: 'Read well.',
    questions: entries,
    ...root,
  });
  return files;
}

export function inFolder(folder: string, files: Files): Files {
  return Object.fromEntries(
    Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]),
  );
}

/** Choices whose right ones are marked with a leading `*`. */
export function choices(...texts: string[]) {
  return texts.map((text) => ({ text: text.replace(/^\*/, ''), correct: text.startsWith('*') }));
}

export const capital = { type: 'SingleChoice', choices: choices('*Lima', 'Quito', 'Bogotá') };
export const evens = { type: 'MultipleChoice', choices: choices('*2', '*4', '5', '7') };
export const sum = {
  type: 'FillIn',
  context: '$a + $b = TOTAL',
  items: { TOTAL: { correct: '$total' } },
  script: 'a = random.randint(10, 99)\nb = random.randint(10, 99)\ntotal = a + b\n',
};
export const sizes = {
  type: 'Ordering',
  label: 'Smallest first',
  items: ['ant', 'cat', 'cow', 'whale'],
};
export const sounds = {
  type: 'Matching',
  labels: ['Animal', 'Sound'],
  left: ['dog', 'duck', 'owl', 'bee'],
  right: ['bark', 'quack', 'hoot', 'buzz'],
};
export const essay = { type: 'OpenQuestion', placeholder: 'Write here' };

export const ONE_QUESTION = quizOf({ capital });
export const FIVE_TYPES = quizOf({ capital, evens, sum, sizes, sounds });
export const SIX_TYPES = quizOf({
  capital: { ...capital, score: 10 },
  evens: { ...evens, score: 10 },
  sum: { ...sum, score: 20 },
  sizes: { ...sizes, score: 20 },
  sounds: { ...sounds, score: 20 },
  essay: { ...essay, score: 20 },
});

export function idOf(options: { id: string; text: string }[], text: string) {
  return options.find((option) => option.text === text)!.id;
}

/** Answers one of the questions above from what a student sees of it. */
export function solve(question) {
  switch (question.type) {
    case 'SingleChoice':
      return idOf(question.choices, 'Lima');
    case 'MultipleChoice':
      return ['2', '4'].map((text) => idOf(question.choices, text));
    case 'FillIn': {
      const [a, b] = question.context.match(/\d+/g).map(Number);
      return { TOTAL: String(a + b) };
    }
    case 'Ordering':
      return sizes.items.map((text) => idOf(question.items, text));
    case 'Matching':
      return Object.fromEntries(
        sounds.left.map((text, row) => [
          idOf(question.left, text),
          idOf(question.right, sounds.right[row]),
        ]),
      );
    default:
      return 'Because it is.';
  }
}

/** Right answers to the questions with these titles, or to all. */
export function solveAll(questions, titles?: string[]) {
  const chosen = questions.filter(({ title }) => titles?.includes(title) ?? true);
  return Object.fromEntries(chosen.map((question) => [question.id, solve(question)]));
}
