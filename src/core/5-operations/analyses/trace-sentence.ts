import { studentsInWords } from '#quiz/fairness/sentences.ts';
import type { Trace } from './trace.ts';

export function describeTrace({ verdict, questions, students, allStudents }: Trace): string {
  const hasValues = questions.some(({ values }) => values.length > 0);
  const these = questions.length > 1 ? 'these questions' : 'this question';
  const what = hasValues ? `${these} with these values` : these;
  const who = `${students.toLocaleString('en')} of ${studentsInWords(allStudents)} ${students === 1 ? 'was' : 'were'}`;
  switch (verdict) {
    case 'not_recognised':
      return 'Nothing matches: the text is like no question that a student of this exam was shown.';
    case 'no_match':
      return `Nothing matches: no attempt was shown ${what}.`;
    case 'too_many':
      return `${who} shown ${what}, which is too many to mean anything.`;
    case 'traced':
      return `${who} shown ${what}.`;
  }
}
