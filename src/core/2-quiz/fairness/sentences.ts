import { FEWEST_STUDENTS, type Finding, type ItemReport, SMALLEST_GAP } from './report.ts';

export function percent(share: number): string {
  return `${Math.round(100 * share) || 0}%`.replace('-', '−');
}

export function studentsInWords(count: number): string {
  return `${count.toLocaleString('en')} ${count === 1 ? 'student' : 'students'}`;
}

export function describeFinding({ kind }: ItemReport, finding: Finding): string {
  const { students, label, mean, gap, points } = finding;
  const [got, others] = kind === 'pool' ? ['drew', 'questions'] : ['got', 'values'];
  return (
    `The ${studentsInWords(students)} who ${got} ${label} earned ${percent(mean)} of the points, ` +
    `where equally able students with other ${others} earned ${percent(Math.min(mean + gap, 1))}: ` +
    `about ${Number(points.toPrecision(2))} ${points.toPrecision(2) === '1.0' ? 'point' : 'points'} less each.`
  );
}

export function describeItem(item: ItemReport): string {
  const { verdict, kind, students, groups, findings } = item;
  const drawn = kind === 'pool' ? 'question' : 'values';
  switch (verdict) {
    case 'harder':
      return findings.map((finding) => describeFinding(item, finding)).join(' ');
    case 'same_for_all':
      return 'Every student got the same values.';
    case 'too_few_students':
      return students < FEWEST_STUDENTS
        ? `Too few students to tell: ${students} can be compared, and it takes ${FEWEST_STUDENTS}.`
        : `Too few students to tell: not enough of these ${students} got the same ${drawn}.`;
    case 'no_difference': {
      const margin = Math.max(SMALLEST_GAP, ...groups.map((group) => group.margin));
      const found = kind === 'pool' ? 'No question was' : 'No values were';
      return `${found} measurably harder, though with ${studentsInWords(students)} a gap of up to ${percent(Math.min(margin, 1))} of the points could go unnoticed.`;
    }
  }
}
