export interface Tally<Question> {
  /** All that have an answer. */
  count: number;
  /** Those whose answers come after the ones that count. */
  surplus: Question[];
  /** Those without an answer, while the section still wants one. */
  open: Question[];
  /** How many more answers would count. */
  lacking: number;
}

/** How a section stands, of whose answers the first `wanted` count. */
export function tallyOf<Question extends { answered: boolean }>(
  questions: Question[],
  wanted: number,
): Tally<Question> {
  const answered = questions.filter((question) => question.answered);
  const lacking = Math.max(0, wanted - answered.length);
  return {
    count: answered.length,
    surplus: answered.slice(wanted),
    open: lacking > 0 ? questions.filter((question) => !question.answered) : [],
    lacking,
  };
}
