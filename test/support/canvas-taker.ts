import type { Client, Exam } from './client.ts';
import { ok } from './http.ts';
import { sizes, sounds } from './quizzes.ts';

/** Answers one of the tests' questions from its Canvas JSON. */
export function solveInCanvas({ question_name, question_text, answers, matches }) {
  const idOf = (text: string) => answers.find((answer) => answer.text === text).id;
  const pair = (left: string, right: string) => ({
    answer_id: idOf(left),
    match_id: matches.find(({ text }) => text === right).match_id,
  });
  switch (question_name) {
    case 'capital':
      return idOf('Lima');
    case 'evens':
      return ['2', '4'].map(idOf);
    case 'sum': {
      const [, a, b] = /(\d+) \+ (\d+) = \[TOTAL\]/.exec(question_text);
      return { TOTAL: String(Number(a) + Number(b)) };
    }
    case 'sizes':
      return sizes.items.map((item, index) => pair(String(index + 1), item));
    case 'sounds':
      return sounds.left.map((animal, row) => pair(animal, sounds.right[row]));
    default:
      return 'Because it is.';
  }
}

/** A new student of the exam's course, who works through Canvas's routes. */
export async function newTaker(exam: Exam) {
  const user: Client & { id: number; email: string } = await exam.client.member(
    exam.institute,
    'StudentEnrollment',
  );
  const credentials = () => ({
    attempt: taker.submission.attempt,
    validation_token: taker.submission.validation_token,
  });
  const questionsPath = () => `/quiz_submissions/${taker.submission.id}/questions`;

  const taker = {
    user,
    submission: undefined,
    async start(body = {}) {
      const answer = await user.canvas('POST', `${exam.quizPath}/submissions`, body);
      taker.submission = answer.body.quiz_submissions?.[0] ?? taker.submission;
      return answer;
    },
    questions: async () => (await user.api('GET', questionsPath())).quiz_submission_questions,
    answer: (quiz_questions: unknown, rest = {}) =>
      user.canvas('POST', questionsPath(), { ...credentials(), quiz_questions, ...rest }),
    flag: (id: number, action: string) =>
      user.canvas('PUT', `${questionsPath()}/${id}/${action}`, credentials()),
    complete: (rest = {}) =>
      user.canvas('POST', `${exam.quizPath}/submissions/${taker.submission.id}/complete`, {
        ...credentials(),
        ...rest,
      }),
    /** A whole attempt, with right answers to the questions of these names. */
    async take(names: string[]) {
      ok(await taker.start());
      const chosen = (await taker.questions()).filter(({ question_name }) =>
        names.includes(question_name),
      );
      ok(
        await taker.answer(
          chosen.map((question) => ({ id: question.id, answer: solveInCanvas(question) })),
        ),
      );
      return ok(await taker.complete()).quiz_submissions[0];
    },
  };
  return taker;
}
