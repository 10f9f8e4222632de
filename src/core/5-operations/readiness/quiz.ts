import type { Queryable } from '#platform/db/database.ts';
import type { Exam } from '#records/exams/exam.ts';
import { getVersion } from '#records/exams/versions.ts';
import { countOf, type Finding } from './finding.ts';

const MOST_WARNINGS = 10;

const UNPUBLISHED = {
  checking: { why: 'is still being checked', remedy: 'Wait for the check to end.' },
  held: { why: 'waits for a teacher', remedy: 'Read the report of its import, and publish it.' },
  rejected: { why: 'was rejected', remedy: 'Mend its errors, and upload it again.' },
};

/** Whether students get the newest upload, and what lint said of the version that they do get. */
export async function checkQuiz(db: Queryable, exam: Exam, seesKey: boolean): Promise<Finding[]> {
  const findings = checkUpload(exam);
  if (exam.publishedVersion === null) return findings;

  const { problems } = await getVersion(db, exam.id, exam.publishedVersion);
  // A warning may quote the key, and even its code or file may hint at it.
  const quoted = seesKey ? problems.slice(0, MOST_WARNINGS) : [];
  for (const { file, line, message, remedy } of quoted)
    findings.push({ code: 'lint_warning', message: `${file}:${line}: ${message}`, remedy });
  const rest = problems.length - quoted.length;
  if (rest > 0) {
    findings.push({
      code: 'lint_warning',
      message: `Version ${exam.publishedVersion} has ${countOf(rest, seesKey ? 'more warning' : 'warning')}.`,
      remedy: seesKey
        ? 'Run "gradeline quiz lint" to read them all.'
        : "Ask the exam's author to look.",
    });
  }
  return findings;
}

function checkUpload({ publishedVersion, latestVersion, latestState }: Exam): Finding[] {
  if (latestState === 'published') return [];
  const { why, remedy } = UNPUBLISHED[latestState];
  const [code, effect] =
    publishedVersion === null
      ? ['not_published', 'Nobody can begin the exam']
      : ['newer_version', `Students get version ${publishedVersion}`];
  return [{ code, message: `${effect}, because version ${latestVersion} ${why}.`, remedy }];
}
