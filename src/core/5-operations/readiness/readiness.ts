import type { Uses } from '#platform/parts.ts';
import { type Authority, type Place, rootOf } from '#tenancy/access/authority.ts';
import type { Exam } from '#records/exams/exam.ts';
import type { WithHealth } from '../monitoring/health.ts';
import type { Finding } from './finding.ts';
import { checkReceivers, checkWork } from './installation.ts';
import { checkQuiz } from './quiz.ts';
import { checkSettings } from './settings.ts';

/** What stands between an exam and its students, in as much detail as the actor may know. */
export async function checkReadiness(
  parts: Uses<'db' | 'metrics'> & WithHealth,
  { actor, exam, place }: { actor: Authority; exam: Exam; place: Place },
  publicUrl: string,
): Promise<Finding[]> {
  const { db } = parts;
  const seesDeliveries = actor.can('manage_developer_keys', rootOf(exam.instituteId));
  return [
    ...(await checkWork(parts)),
    ...(await checkReceivers(db, exam.instituteId, seesDeliveries)),
    ...checkSettings(exam, publicUrl),
    ...(await checkQuiz(db, exam, actor.can('manage_assignments', place))),
  ];
}
